// Stands in for the Vulkan loader, which is at LOADER. In the working folder, it adds a byte to `frames` for each
// one that is presented; says once that the swapchain is out of date when `stale` appears; loses the device while
// `lost` is there; and has no device memory if NO_MEMORY is set.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

static PFN_vkGetDeviceProcAddr real_vkGetDeviceProcAddr;
static PFN_vkAllocateMemory real_vkAllocateMemory;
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
    return getenv("NO_MEMORY") ? VK_ERROR_OUT_OF_DEVICE_MEMORY : real_vkAllocateMemory(device, info, callbacks, memory);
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
    return found;
}
