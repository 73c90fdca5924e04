#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIDE 256
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
#define CHECK(call) \
    do { if ((call) < 0) { fprintf(stderr, "%s failed\n", #call); exit(1); } } while (0)

static const VkFormat FORMAT = VK_FORMAT_R8G8B8A8_SRGB;
static const VkImageSubresourceRange WHOLE = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
static const VkRect2D AREA = {{0, 0}, {SIDE, SIDE}};
static const uint32_t VERTEX_SHADER[] =
#include "wall.vert.inc"
    ;
static const uint32_t FRAGMENT_SHADER[] =
#include "wall.frag.inc"
    ;

VkDeviceMemory engine_allocate(const Engine *e, VkMemoryRequirements needs, void **mapped) {
    VkMemoryPropertyFlags wanted = mapped ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                          : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkPhysicalDeviceMemoryProperties offered;
    vkGetPhysicalDeviceMemoryProperties(e->physical_device, &offered);
    for (uint32_t type = 0; type < offered.memoryTypeCount; type++) {
        VkMemoryAllocateInfo info = {TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = needs.size, .memoryTypeIndex = type};
        VkDeviceMemory memory;
        if ((needs.memoryTypeBits >> type & 1) && (offered.memoryTypes[type].propertyFlags & wanted) == wanted
            && vkAllocateMemory(e->device, &info, NULL, &memory) == VK_SUCCESS) {
            if (mapped) CHECK(vkMapMemory(e->device, memory, 0, VK_WHOLE_SIZE, 0, mapped));
            return memory;
        }
    }
    return VK_NULL_HANDLE;
}

static void make_target(Engine *e) {
    VkImageCreateInfo image = {TYPE(IMAGE_CREATE_INFO), .imageType = VK_IMAGE_TYPE_2D, .format = FORMAT,
        .extent = {SIDE, SIDE, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    VkMemoryRequirements needs;
    CHECK(vkCreateImage(e->device, &image, NULL, &e->image));
    vkGetImageMemoryRequirements(e->device, e->image, &needs);
    CHECK((e->image_memory = engine_allocate(e, needs, NULL)) ? vkBindImageMemory(e->device, e->image, e->image_memory, 0) : -1);
    VkImageViewCreateInfo view = {TYPE(IMAGE_VIEW_CREATE_INFO), .image = e->image, .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = FORMAT, .subresourceRange = WHOLE};
    CHECK(vkCreateImageView(e->device, &view, NULL, &e->view));

    VkBufferCreateInfo buffer = {TYPE(BUFFER_CREATE_INFO), .size = 4 * SIDE * SIDE, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    CHECK(vkCreateBuffer(e->device, &buffer, NULL, &e->readback));
    vkGetBufferMemoryRequirements(e->device, e->readback, &needs);
    e->readback_memory = engine_allocate(e, needs, &e->pixels);
    CHECK(e->readback_memory ? vkBindBufferMemory(e->device, e->readback, e->readback_memory, 0) : -1);
}

// Whether a device has an extension. With no device, it asks the loader.
static bool offers(VkPhysicalDevice device, const char *name) {
    static VkExtensionProperties offered[1024];
    uint32_t count = sizeof offered / sizeof *offered;
    CHECK(device ? vkEnumerateDeviceExtensionProperties(device, NULL, &count, offered)
                 : vkEnumerateInstanceExtensionProperties(NULL, &count, offered));
    for (uint32_t index = 0; index < count; index++) {
        if (strcmp(offered[index].extensionName, name) == 0) return true;
    }
    return false;
}

void engine_open(Engine *e) {
    VkApplicationInfo application = {TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo instance = {TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application};
    uint32_t count = 1, family = 0;
    // Without this, the loader hides MoltenVK.
    const char *enumeration = VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    if (offers(VK_NULL_HANDLE, enumeration)) {
        instance.flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
        instance.enabledExtensionCount = 1;
        instance.ppEnabledExtensionNames = &enumeration;
    }
    CHECK(vkCreateInstance(&instance, NULL, &e->instance));
    CHECK(vkEnumeratePhysicalDevices(e->instance, &count, &e->physical_device));
    CHECK((int)count - 1);

    VkQueueFamilyProperties families[16];
    const VkQueueFlags needed = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    count = 16;
    vkGetPhysicalDeviceQueueFamilyProperties(e->physical_device, &count, families);
    while (family + 1 < count && (families[family].queueFlags & needed) != needed) family++;
    VkDeviceQueueCreateInfo queue = {TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = family, .queueCount = 1,
        .pQueuePriorities = &(float){1.0f}};
    VkPhysicalDeviceVulkan13Features features = {TYPE(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES), .dynamicRendering = VK_TRUE};
    VkDeviceCreateInfo device = {TYPE(DEVICE_CREATE_INFO), .pNext = &features, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    // Vulkan requires this one wherever it is offered.
    const char *subset = "VK_KHR_portability_subset";
    if (offers(e->physical_device, subset)) {
        device.enabledExtensionCount = 1;
        device.ppEnabledExtensionNames = &subset;
    }
    CHECK(vkCreateDevice(e->physical_device, &device, NULL, &e->device));
    vkGetDeviceQueue(e->device, family, 0, &e->queue);

    VkCommandPoolCreateInfo pool = {TYPE(COMMAND_POOL_CREATE_INFO), .queueFamilyIndex = family};
    CHECK(vkCreateCommandPool(e->device, &pool, NULL, &e->pool));
    VkCommandBufferAllocateInfo commands = {TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = e->pool, .commandBufferCount = 1};
    CHECK(vkAllocateCommandBuffers(e->device, &commands, &e->commands));
    make_target(e);
}

static VkPipelineShaderStageCreateInfo stage(Engine *e, VkShaderStageFlagBits kind, const uint32_t *code, size_t size) {
    VkShaderModuleCreateInfo module = {TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = size, .pCode = code};
    VkPipelineShaderStageCreateInfo made = {TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = kind, .pName = "main"};
    CHECK(vkCreateShaderModule(e->device, &module, NULL, &made.module));
    return made;
}

void engine_make_pipeline(Engine *e, VkDescriptorSetLayout set_layout, const VkSpecializationInfo *constants) {
    VkPipelineLayoutCreateInfo layout = {TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout,
        .pushConstantRangeCount = 1, .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_FRAGMENT_BIT, 0, 4}};
    CHECK(vkCreatePipelineLayout(e->device, &layout, NULL, &e->layout));
    VkPipelineShaderStageCreateInfo stages[] = {stage(e, VK_SHADER_STAGE_VERTEX_BIT, VERTEX_SHADER, sizeof VERTEX_SHADER),
                                                stage(e, VK_SHADER_STAGE_FRAGMENT_BIT, FRAGMENT_SHADER, sizeof FRAGMENT_SHADER)};
    stages[1].pSpecializationInfo = constants;
    VkGraphicsPipelineCreateInfo pipeline = {TYPE(GRAPHICS_PIPELINE_CREATE_INFO), .stageCount = 2, .pStages = stages, .layout = e->layout,
        .pNext = &(VkPipelineRenderingCreateInfo){TYPE(PIPELINE_RENDERING_CREATE_INFO), .colorAttachmentCount = 1,
            .pColorAttachmentFormats = &FORMAT},
        .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)},
        .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState = &(VkPipelineViewportStateCreateInfo){TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO),
            .viewportCount = 1, .pViewports = &(VkViewport){0, 0, SIDE, SIDE, 0, 1}, .scissorCount = 1, .pScissors = &AREA},
        .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1},
        .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO),
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO),
            .attachmentCount = 1, .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}}};
    CHECK(vkCreateGraphicsPipelines(e->device, VK_NULL_HANDLE, 1, &pipeline, NULL, &e->pipeline));
    for (int index = 0; index < 2; index++) vkDestroyShaderModule(e->device, stages[index].module, NULL);
}

VkCommandBuffer engine_begin_frame(Engine *e) {
    CHECK(vkResetCommandPool(e->device, e->pool, 0));
    CHECK(vkBeginCommandBuffer(e->commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
    return e->commands;
}

static void transition(Engine *e, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier barrier = {TYPE(IMAGE_MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT, .oldLayout = from, .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED, .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = e->image, .subresourceRange = WHOLE};
    VkPipelineStageFlags stages = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT;
    vkCmdPipelineBarrier(e->commands, stages, stages, 0, 0, NULL, 0, NULL, 1, &barrier);
}

void engine_end_frame(Engine *e, VkDescriptorSet set, uint32_t layer) {
    VkRenderingAttachmentInfo color = {TYPE(RENDERING_ATTACHMENT_INFO), .imageView = e->view,
        .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE};
    transition(e, VK_IMAGE_LAYOUT_UNDEFINED, color.imageLayout);
    vkCmdBeginRendering(e->commands, &(VkRenderingInfo){TYPE(RENDERING_INFO), .renderArea = AREA, .layerCount = 1,
        .colorAttachmentCount = 1, .pColorAttachments = &color});
    vkCmdBindPipeline(e->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, e->pipeline);
    vkCmdBindDescriptorSets(e->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, e->layout, 0, 1, &set, 0, NULL);
    vkCmdPushConstants(e->commands, e->layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 4, &layer);
    vkCmdDraw(e->commands, 3, 1, 0, 0);
    vkCmdEndRendering(e->commands);

    transition(e, color.imageLayout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {SIDE, SIDE, 1}};
    vkCmdCopyImageToBuffer(e->commands, e->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, e->readback, 1, &all);
    VkMemoryBarrier read = {TYPE(MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT, .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(e->commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &read, 0, NULL, 0, NULL);
    CHECK(vkEndCommandBuffer(e->commands));
    VkSubmitInfo batch = {TYPE(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &e->commands};
    CHECK(vkQueueSubmit(e->queue, 1, &batch, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(e->queue));
}

void engine_save(const Engine *e, const char *path) {
    FILE *file = fopen(path, "wb");
    CHECK(file ? fprintf(file, "P6\n%d %d\n255\n", SIDE, SIDE) : -1);
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) CHECK((int)fwrite((char *)e->pixels + 4 * pixel, 3, 1, file) - 1);
    CHECK(fclose(file));
}

void engine_close(Engine *e) {
    vkDestroyPipeline(e->device, e->pipeline, NULL);
    vkDestroyPipelineLayout(e->device, e->layout, NULL);
    vkDestroyBuffer(e->device, e->readback, NULL);
    vkDestroyImageView(e->device, e->view, NULL);
    vkDestroyImage(e->device, e->image, NULL);
    vkFreeMemory(e->device, e->readback_memory, NULL);
    vkFreeMemory(e->device, e->image_memory, NULL);
    vkDestroyCommandPool(e->device, e->pool, NULL);
    vkDestroyDevice(e->device, NULL);
    vkDestroyInstance(e->instance, NULL);
}
