// A small offscreen Vulkan 1.3 engine with dynamic rendering. It knows nothing of texsprite.
#ifndef ENGINE_H
#define ENGINE_H

#include <stdbool.h>
#include <vulkan/vulkan.h>

typedef struct Engine {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkImage image;
    VkImageView view;
    VkBuffer readback;
    VkDeviceMemory image_memory, readback_memory;
    void *pixels;
    VkPipelineLayout layout;
    VkPipeline pipeline;
} Engine;

// Each of these ends the program if it fails.
void engine_open(Engine *engine);
void engine_make_pipeline(Engine *engine, VkDescriptorSetLayout set_layout, const VkSpecializationInfo *constants);
VkCommandBuffer engine_begin_frame(Engine *engine);
// Draws the wall, submits the frame, and waits for it.
void engine_end_frame(Engine *engine, VkDescriptorSet set, uint32_t layer);
void engine_save(const Engine *engine, const char *path);
void engine_close(Engine *engine);

// Memory of its own for one resource, mapped unless `mapped` is null. Null if there is none.
VkDeviceMemory engine_allocate(const Engine *engine, VkMemoryRequirements needs, void **mapped);

#endif
