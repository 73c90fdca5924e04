// Stands in for the Vulkan loader, which is at LOADER. In the working folder, it adds a byte to `frames` for each
// one that is presented; says once that the swapchain is out of date when `stale` appears; loses the device while
// `lost` is there; and does as these variables say:
//
//     NO_MEMORY          There is no device memory.
//     GARBAGE            New memory is full of NaNs and random bits. It then makes the file `filled`.
//     SMALL_ALLOCATIONS  maxMemoryAllocationSize is 1 MiB.
//     STATISTICS         The device has VK_KHR_pipeline_executable_properties, and each pipeline has one statistic.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

static PFN_vkGetDeviceProcAddr real_vkGetDeviceProcAddr;
static PFN_vkAllocateMemory real_vkAllocateMemory;
static PFN_vkCreateDevice real_vkCreateDevice;
static PFN_vkEnumerateDeviceExtensionProperties real_vkEnumerateDeviceExtensionProperties;
static PFN_vkGetPhysicalDeviceProperties2 real_vkGetPhysicalDeviceProperties2;
static PFN_vkQueueSubmit real_vkQueueSubmit;
static PFN_vkQueuePresentKHR real_vkQueuePresentKHR;
static PFN_vkAcquireNextImageKHR real_vkAcquireNextImageKHR;

#define WRAP(function)                          \
    if (found && !strcmp(name, #function)) {    \
        real_##function = (PFN_##function)found; \
        return (PFN_vkVoidFunction)my_##function; \
    }

static VkResult my_vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                                    const VkAllocationCallbacks *callbacks, VkDeviceMemory *memory) {
    if (getenv("NO_MEMORY")) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    VkResult result = real_vkAllocateMemory(device, info, callbacks, memory);
    uint32_t *words;
    PFN_vkMapMemory map = (PFN_vkMapMemory)real_vkGetDeviceProcAddr(device, "vkMapMemory");
    if (result == VK_SUCCESS && getenv("GARBAGE") && map(device, *memory, 0, VK_WHOLE_SIZE, 0, (void **)&words) == VK_SUCCESS) {
        for (uint32_t index = 0; index < info->allocationSize / 4; index++) words[index] = index % 3 ? index * 2654435761u : ~0u;
        ((PFN_vkUnmapMemory)real_vkGetDeviceProcAddr(device, "vkUnmapMemory"))(device, *memory);
        fclose(fopen("filled", "w"));
    }
    return result;
}

static void my_vkGetPhysicalDeviceProperties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *properties) {
    real_vkGetPhysicalDeviceProperties2(device, properties);
    VkPhysicalDeviceMaintenance3Properties *next = properties->pNext;
    if (getenv("SMALL_ALLOCATIONS") && next && next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES) {
        next->maxMemoryAllocationSize = 1 << 20;
    }
}

// The extension is the only one that the device then has, and the driver is not told of it.
static VkResult my_vkEnumerateDeviceExtensionProperties(VkPhysicalDevice device, const char *layer, uint32_t *count,
                                                        VkExtensionProperties *properties) {
    if (!getenv("STATISTICS")) return real_vkEnumerateDeviceExtensionProperties(device, layer, count, properties);
    *count = 1;
    if (properties) *properties = (VkExtensionProperties){VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME, 1};
    return VK_SUCCESS;
}

static VkResult my_vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                  const VkAllocationCallbacks *callbacks, VkDevice *device) {
    VkDeviceCreateInfo passed = *info;
    if (getenv("STATISTICS")) {
        if (info->enabledExtensionCount != 1 || !info->pNext) return VK_ERROR_FEATURE_NOT_PRESENT;
        passed.enabledExtensionCount = 0;
        passed.pNext = NULL;
    }
    return real_vkCreateDevice(physical, &passed, callbacks, device);
}

static VkResult imitated_programs(VkDevice device, const VkPipelineInfoKHR *info, uint32_t *count,
                                  VkPipelineExecutablePropertiesKHR *programs) {
    *count = 1;
    if (programs) *programs = (VkPipelineExecutablePropertiesKHR){.stages = VK_SHADER_STAGE_ALL, .name = "Imitation"};
    return VK_SUCCESS;
}

static VkResult imitated_statistics(VkDevice device, const VkPipelineExecutableInfoKHR *info, uint32_t *count,
                                    VkPipelineExecutableStatisticKHR *statistics) {
    *count = 1;
    if (statistics) {
        *statistics = (VkPipelineExecutableStatisticKHR){
            .name = "Registers", .format = VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR, .value.u64 = 77};
    }
    return VK_SUCCESS;
}

static VkResult my_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    return access("lost", F_OK) ? real_vkQueueSubmit(queue, count, batches, fence) : VK_ERROR_DEVICE_LOST;
}

static VkResult my_vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    FILE *frames = fopen("frames", "a");
    fputc('.', frames);
    fclose(frames);
    return real_vkQueuePresentKHR(queue, info);
}

static VkResult my_vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                         VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    if (!unlink("stale")) return VK_ERROR_OUT_OF_DATE_KHR;
    return real_vkAcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
}

static PFN_vkVoidFunction my_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    PFN_vkVoidFunction found = real_vkGetDeviceProcAddr(device, name);
    if (getenv("STATISTICS") && !strcmp(name, "vkGetPipelineExecutablePropertiesKHR")) return (PFN_vkVoidFunction)imitated_programs;
    if (getenv("STATISTICS") && !strcmp(name, "vkGetPipelineExecutableStatisticsKHR")) return (PFN_vkVoidFunction)imitated_statistics;
    WRAP(vkAllocateMemory)
    WRAP(vkQueueSubmit)
    WRAP(vkQueuePresentKHR)
    WRAP(vkAcquireNextImageKHR)
    return found;
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr real = (PFN_vkGetInstanceProcAddr)dlsym(dlopen(LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    PFN_vkVoidFunction found = real(instance, name);
    WRAP(vkGetDeviceProcAddr)
    WRAP(vkCreateDevice)
    WRAP(vkEnumerateDeviceExtensionProperties)
    WRAP(vkGetPhysicalDeviceProperties2)
    return found;
}
