// texsprite's C interface, for C99 and C++. docs/embedding.md walks through it.
// cbindgen makes this file from src/capi: do not edit it.
//
// - A handle is a number that is never used twice. Zero is no handle.
// - Start each description with its _init function, and then set members. Later versions add members
//   only at the end, so a program keeps working with a later library.
// - A pointer is null, or valid for what its type and count say. Nothing keeps one after its call,
//   but for the user pointers of the allocators and of the job system.
// - A list is an array and a count. The count first says how many items fit, and is then set to how many there are. The
//   array may be null, and then the count may be too.
// - Any thread may call. Calls on one context take turns, but for the long work of those that say so. They run the host's
//   allocators on the calling thread.
// - Nothing here submits, waits or idles.

#ifndef TEXSPRITE_H
#define TEXSPRITE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

// No context has more atlases than this.
#define TEXSPRITE_MAX_ATLASES 16

// This header's version: a million times the major number, plus a thousand times the minor, plus the patch.
#define TEXSPRITE_VERSION 1000

// How a call went. One that fails changes nothing, and texsprite_last_error says why. More codes may come.
enum TexspriteResult
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    TEXSPRITE_RESULT_OK = 0,
    // A pointer or a Vulkan handle that is needed is null.
    TEXSPRITE_RESULT_NULL_POINTER = -1,
    // The handle's object was removed, never was, or belongs to another context.
    TEXSPRITE_RESULT_STALE_HANDLE = -2,
    // A value is not allowed.
    TEXSPRITE_RESULT_INVALID = -3,
    // Too many sprites would overlap, and the layer's policy is to refuse.
    TEXSPRITE_RESULT_CROWDED = -4,
    // A limit of the device or of texsprite would be passed.
    TEXSPRITE_RESULT_LIMIT = -5,
    // A Vulkan call or an allocation failed.
    TEXSPRITE_RESULT_VULKAN = -6,
    // A bug in texsprite. The context can then only be destroyed.
    TEXSPRITE_RESULT_INTERNAL = -7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum TexspriteResult TexspriteResult;
#else
typedef int32_t TexspriteResult;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a game knows of a hit.
typedef enum TexspriteAim {
    // The first surface along `direction` from `position`, within `distance`.
    TEXSPRITE_AIM_RAY = 0,
    // The front of `triangle`, at `barycentrics`.
    TEXSPRITE_AIM_TRIANGLE = 1,
    // The front of the surface that is nearest to `position`, within `distance`.
    TEXSPRITE_AIM_POINT = 2,
    // Every side that faces `position`, within the radius `distance`. As a hit, it is the nearest point.
    TEXSPRITE_AIM_BLAST = 3,
} TexspriteAim;

// What a texture's alpha means, where it is a pattern's colour or mask.
typedef enum TexspriteAlphaMode {
    // Clear texels may have any colour. A partly clear sample then takes four more fetches.
    TEXSPRITE_ALPHA_MODE_STRAIGHT = 0,
    // Straight, but clear texels have the colour of their neighbours.
    TEXSPRITE_ALPHA_MODE_PADDED = 1,
    TEXSPRITE_ALPHA_MODE_PREMULTIPLIED = 2,
    TEXSPRITE_ALPHA_MODE_OPAQUE = 3,
    // Red is the alpha of a white image.
    TEXSPRITE_ALPHA_MODE_RED = 4,
} TexspriteAlphaMode;

// How a layer's sprites combine. The last is by your own GLSL functions.
typedef enum TexspriteBlend {
    TEXSPRITE_BLEND_OVER = 0,
    TEXSPRITE_BLEND_ADD = 1,
    TEXSPRITE_BLEND_MULTIPLY = 2,
    TEXSPRITE_BLEND_BLOBBY = 3,
    TEXSPRITE_BLEND_VORONOI = 4,
    TEXSPRITE_BLEND_CUSTOM = 5,
} TexspriteBlend;

typedef enum TexspriteBlockFormat {
    TEXSPRITE_BLOCK_FORMAT_BC1 = 0,
    TEXSPRITE_BLOCK_FORMAT_BC3 = 1,
    TEXSPRITE_BLOCK_FORMAT_BC4 = 2,
    TEXSPRITE_BLOCK_FORMAT_BC5 = 3,
    TEXSPRITE_BLOCK_FORMAT_BC7 = 4,
} TexspriteBlockFormat;

// What of the material a texture holds. docs/baking.md describes each.
typedef enum TexspriteChannel {
    TEXSPRITE_CHANNEL_COLOR = 0,
    TEXSPRITE_CHANNEL_NORMAL = 1,
    TEXSPRITE_CHANNEL_ORM = 2,
    TEXSPRITE_CHANNEL_EMISSION = 3,
} TexspriteChannel;

// What sprites may use beyond colour, parallel projection, tints and animation. Join them with |.
typedef enum TexspriteFeature {
    TEXSPRITE_FEATURE_NORMALS = 1,
    // Occlusion, roughness or metalness.
    TEXSPRITE_FEATURE_ORM = 2,
    TEXSPRITE_FEATURE_EMISSION = 4,
    // Patterns with no colour, or with a color_strength under 1.
    TEXSPRITE_FEATURE_COLOR_STRENGTH = 8,
    // Angle fades, depth fades and tags. Each of the features below includes this one.
    TEXSPRITE_FEATURE_FADES = 16,
    // 3D patterns.
    TEXSPRITE_FEATURE_VOLUMES = 32,
    TEXSPRITE_FEATURE_REGIONS = 64,
    // Masks and distance fades.
    TEXSPRITE_FEATURE_MASKS = 128,
    // The perspective, cylindrical and spherical projectors.
    TEXSPRITE_FEATURE_CURVED_PROJECTORS = 256,
    TEXSPRITE_FEATURE_SURFACE_PROJECTOR = 512,
    // It includes masks.
    TEXSPRITE_FEATURE_CUSTOM_PROJECTOR = 1024,
    // Layers of any kind that keep to some parts, and octrees that keep parts apart. It does not include fades.
    TEXSPRITE_FEATURE_LAYER_PARTS = 2048,
    // Sprites that keep to some parts. It includes the one above.
    TEXSPRITE_FEATURE_PARTS = 4096,
    // Sprites that repeat their pattern. It includes fades, which those below do not.
    TEXSPRITE_FEATURE_TILING = 8192,
    TEXSPRITE_FEATURE_NEAREST = 16384,
    // Occlusion, roughness and metalness of different strengths. It includes ORM.
    TEXSPRITE_FEATURE_ORM_STRENGTHS = 32768,
    TEXSPRITE_FEATURE_PARALLAX = 65536,
    TEXSPRITE_FEATURE_HOLES = 131072,
    // Patterns with compressed blocks, or with one of your own textures.
    TEXSPRITE_FEATURE_COMPRESSED = 262144,
    TEXSPRITE_FEATURE_HOST_TEXTURES = 524288,
    // It includes fades. One that repeats its pattern needs tiling too.
    TEXSPRITE_FEATURE_RIBBONS = 1048576,
    // Text, and other patterns whose alpha is a distance field.
    TEXSPRITE_FEATURE_DISTANCE_FIELDS = 2097152,
    // Layers of any kind with less than full opacity.
    TEXSPRITE_FEATURE_LAYER_OPACITY = 4194304,
    // Every feature, also those of later versions.
    TEXSPRITE_FEATURE_ALL = 2147483647,
} TexspriteFeature;

// What a new octree holds.
typedef enum TexspriteFill {
    // `color`.
    TEXSPRITE_FILL_COLOR = 0,
    // `color` with veins of `vein`.
    TEXSPRITE_FILL_MARBLE = 1,
    // `texture`, by the mesh's UVs.
    TEXSPRITE_FILL_TEXTURE = 2,
    // The mesh's vertex colours.
    TEXSPRITE_FILL_MESH = 3,
    // `paint`, which texsprite_octree_save wrote. It has its own resolution and separate_backs.
    TEXSPRITE_FILL_PAINT = 4,
} TexspriteFill;

// What has become of a sprite's wish to follow the surface.
typedef enum TexspriteFit {
    // It has another projector.
    TEXSPRITE_FIT_NONE = 0,
    // It is bent along the surface.
    TEXSPRITE_FIT_FOLLOWS = 1,
    // It is bent along the broad shape of the surface, and lies over the detail as a parallel sprite would.
    TEXSPRITE_FIT_SMOOTHED = 2,
    // It is projected in parallel: no fit was good enough, or there is no surface within n of its centre.
    TEXSPRITE_FIT_PARALLEL = 3,
} TexspriteFit;

// How an octree's samples become a pixel's colour.
typedef enum TexspriteOctreeFilter {
    TEXSPRITE_OCTREE_FILTER_NEAREST = 0,
    TEXSPRITE_OCTREE_FILTER_TRILINEAR = 1,
    TEXSPRITE_OCTREE_FILTER_MIPMAP = 2,
} TexspriteOctreeFilter;

// Where a point is in a patch texture. The first is by UVs if the mesh has any.
typedef enum TexspriteMapping {
    TEXSPRITE_MAPPING_AUTOMATIC = 0,
    TEXSPRITE_MAPPING_UV = 1,
    TEXSPRITE_MAPPING_TRIPLANAR = 2,
} TexspriteMapping;

// What happens where too many sprites overlap. See texsprite_take_discarded for the last.
typedef enum TexspriteOverflow {
    TEXSPRITE_OVERFLOW_GROW = 0,
    TEXSPRITE_OVERFLOW_REFUSE = 1,
    TEXSPRITE_OVERFLOW_DISCARD_WEAKEST = 2,
} TexspriteOverflow;

// How a patch texture's texels become a pixel's colour.
typedef enum TexspritePatchFilter {
    TEXSPRITE_PATCH_FILTER_NEAREST = 0,
    TEXSPRITE_PATCH_FILTER_BILINEAR = 1,
    TEXSPRITE_PATCH_FILTER_TRILINEAR = 2,
    TEXSPRITE_PATCH_FILTER_ANISOTROPIC = 3,
} TexspritePatchFilter;

// What a sprite's `projector_parameters` begin with: nothing, the distance, the radius, the radius,
// the most sub-sprites or 0 for 16, and whatever your own GLSL function takes.
typedef enum TexspriteProjector {
    TEXSPRITE_PROJECTOR_PARALLEL = 0,
    TEXSPRITE_PROJECTOR_PERSPECTIVE = 1,
    TEXSPRITE_PROJECTOR_CYLINDRICAL = 2,
    TEXSPRITE_PROJECTOR_SPHERICAL = 3,
    TEXSPRITE_PROJECTOR_SURFACE = 4,
    TEXSPRITE_PROJECTOR_CUSTOM = 5,
} TexspriteProjector;

// Why an update has removed a sprite. More causes may come.
typedef enum TexspriteRemoval {
    TEXSPRITE_REMOVAL_EXPIRED = 0,
    TEXSPRITE_REMOVAL_EVICTED = 1,
} TexspriteRemoval;

// Where the shorter lines of a text lie.
typedef enum TexspriteTextAlign {
    TEXSPRITE_TEXT_ALIGN_CENTER = 0,
    TEXSPRITE_TEXT_ALIGN_LEFT = 1,
    TEXSPRITE_TEXT_ALIGN_RIGHT = 2,
} TexspriteTextAlign;

// Whether each part has a tree of its own in an octree or a liquid, so that parts which touch share no sample. Strokes that
// keep to parts need that. A liquid still runs over an edge that two parts share. The first is on for a mesh that was
// given parts.
typedef enum TexspriteSeparateParts {
    TEXSPRITE_SEPARATE_PARTS_AUTOMATIC = 0,
    TEXSPRITE_SEPARATE_PARTS_ON = 1,
    TEXSPRITE_SEPARATE_PARTS_OFF = 2,
} TexspriteSeparateParts;

typedef enum TexspriteShape {
    // The points within `radius` of `center`.
    TEXSPRITE_SHAPE_BALL = 0,
    // Those between `min` and `max`.
    TEXSPRITE_SHAPE_BOX = 1,
} TexspriteShape;

// Flags for texsprite_get_specialization.
typedef enum TexspriteSpecialize {
    // Leaves out the code for the sprites' MIP levels, which frames must then not ask for.
    TEXSPRITE_SPECIALIZE_UNFILTERED = 1,
    // Most sprites will be under ten pixels wide. The picture is the same either way.
    TEXSPRITE_SPECIALIZE_DENSE = 2,
} TexspriteSpecialize;

// What a TexspriteTextureDesc holds, and which of its members count.
typedef enum TexspriteTextureKind {
    // `data` is an image file of any format in docs/meshes.md. DDS and KTX2 stay compressed.
    TEXSPRITE_TEXTURE_KIND_FILE = 0,
    // `data` is `level_count` MIP levels of `block_format`, from the largest on, without gaps. It takes `width`, `height`,
    // `alpha_mode` and `linear_color`.
    TEXSPRITE_TEXTURE_KIND_BLOCKS = 1,
    // `data` is `width` by `height` linear RGBA floats, for emission.
    TEXSPRITE_TEXTURE_KIND_HDR = 2,
    // Your texsprite_custom_texture samples it by its `number`. It takes `width`, `height`, `level_count`, `alpha_mode` and
    // `stand_in`.
    TEXSPRITE_TEXTURE_KIND_HOST = 3,
} TexspriteTextureKind;

// A surface in its rest pose, which any number of layers may share.
typedef struct TexspriteMesh {
    uint64_t id;
} TexspriteMesh;

// A mesh whose UVs do not overlap, and a texture's side.
typedef struct TexspriteBakerDesc {
    uint32_t struct_size;
    uint32_t size;
    struct TexspriteMesh mesh;
    // SPIR-V of a fragment shader of your own, built on texsprite/bake.glsl, and its size in bytes.
    const uint8_t *fragment_shader;
    size_t fragment_shader_size;
    // The layout of set 2 of that shader, for your own textures. Default: none.
    VkDescriptorSetLayout host_set_layout;
} TexspriteBakerDesc;

// One set of patterns and any number of layers, on one device.
typedef struct TexspriteContext {
    uint64_t id;
} TexspriteContext;

// What draws layers on one mesh into textures of one size.
typedef struct TexspriteBaker {
    uint64_t id;
} TexspriteBaker;

// Sprites that share one tree and one blend, or a colour octree, a liquid or a patch texture.
typedef struct TexspriteLayer {
    uint64_t id;
} TexspriteLayer;

// One texture to bake.
typedef struct TexspriteBakeDesc {
    uint32_t struct_size;
    // A TexspriteChannel.
    uint32_t channel;
    // Recording outside a render pass, for a queue with graphics and compute, after an update. It must
    // be submitted once, after those of earlier bakes.
    VkCommandBuffer commands;
    // From the bottom one up.
    const struct TexspriteLayer *layers;
    size_t layer_count;
    // Of the baker's size, in a format that blits can write, with the usage TRANSFER_DST. So many of its
    // MIP levels are written, and left in SHADER_READ_ONLY_OPTIMAL.
    VkImage image;
    uint32_t levels;
    // Under the first layer. Defaults: clear, 0.5 and 0.
    float base_color[4];
    float roughness;
    float metalness;
    // For the sprites' distance fades and masks. Defaults: 0, and every bit.
    float distance;
    uint32_t mask;
    // Zero.
    uint32_t reserved;
    // The most work in one part of the bake, as in a TexspriteFrameDesc.
    uint64_t work_limit;
    // A set of the baker's host_set_layout, if it has one.
    VkDescriptorSet host_set;
} TexspriteBakeDesc;

// A limit on the sprites of a layer or of a group. Each update evicts those that are too many: first any that have
// expired, then those of least importance, and among equals the oldest.
typedef struct TexspriteBudgetDesc {
    uint32_t struct_size;
    // How long an evicted sprite takes to fade out, before it is removed. Up to `max_sprites` may be fading besides those
    // that stay, and beyond that the faintest go at once. With 0, there are never more than `max_sprites`. Default: 1.
    float fade_seconds;
    // How many sprites stay. Default: no limit.
    uint64_t max_sprites;
} TexspriteBudgetDesc;

// Layers of sprites that share a budget.
typedef struct TexspriteGroup {
    uint64_t id;
} TexspriteGroup;

// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
typedef struct TexspriteSprite {
    uint64_t id;
} TexspriteSprite;

// A sprite that an update has removed. Its handle is stale now.
typedef struct TexspriteRemoved {
    struct TexspriteSprite sprite;
    // Zero if that has been removed too.
    struct TexspriteLayer layer;
    uint32_t tag;
    // A TexspriteRemoval.
    uint32_t cause;
} TexspriteRemoved;

// What a shader that calls the lookup needs code for.
typedef struct TexspriteSpecializationDesc {
    uint32_t struct_size;
    // TexspriteSpecialize flags.
    uint32_t flags;
    // The layers that it draws. It then has code only for their kinds, their blends, and the features that they allow.
    // Default: none, which stands for any layer.
    const struct TexspriteLayer *layers;
    size_t layer_count;
    // TexspriteFeature flags. Any other feature is left out even if a layer allows it, and a sprite that has one is
    // drawn wrongly. Default: all.
    uint32_t only_features;
    // Zero. It fills the struct out, so that any later member changes its size.
    uint32_t reserved;
} TexspriteSpecializationDesc;

// How a cache is made.
typedef struct TexspriteCacheDesc {
    uint32_t struct_size;
    // The maximum anisotropy, from 1 to 4. Surface at a slant needs up to this many times the tiles. Default: 3.
    uint32_t anisotropy;
    // The most bytes of device memory that it holds. Default: 0, which is 64 MB for colour alone, and for more channels as much
    // as holds the same tiles, up to 256 MB.
    uint64_t budget;
    // About the most texels that an update fills. Each is one live lookup. Default: 100000.
    uint64_t fill_limit;
    // It multiplies the number of texels along a pixel, and is from 0.125 to 4. Default: 1.
    float resolution;
    // A tile that has been missed fades in over this many updates, up to 63. Default: 8.
    uint32_t fade_updates;
    // Whether your shaders call texsprite_request_cached.
    bool feedback;
    // Whether your shaders use nothing of the material but its colour. No other channel is then kept.
    bool color_only;
    // Zero.
    uint8_t reserved[6];
    // What the layers may come to need. The cache then makes its pipeline and its channels at once. Default: null, with which
    // the update that first needs another does, and drops every tile for a new channel.
    const struct TexspriteSpecializationDesc *specialization;
} TexspriteCacheDesc;

// A mesh with its stack of layers, in one cache.
typedef struct TexspriteSurface {
    uint64_t id;
} TexspriteSurface;

// One instance of a surface, as one camera is about to see it.
typedef struct TexspriteCacheViewDesc {
    uint32_t struct_size;
    // Whether nearer surface has the greater depth. It matters only without perspective.
    bool reversed_depth;
    // Whether the backs of the triangles are drawn too.
    bool backs;
    // Whether the mesh is opaque, and what it hides of itself should get no tiles. The update then draws it on the CPU.
    bool occlusion;
    // Zero.
    uint8_t reserved;
    struct TexspriteSurface surface;
    // From the mesh's own space to clip space, column by column.
    float to_clip[16];
    // The viewport's width and height, in pixels.
    uint32_t size[2];
    // Where the vertices of a deformed mesh are. A stride of 0 is 12 bytes. Default: null, which is at rest.
    const float *pose;
    size_t pose_count;
    size_t pose_stride;
} TexspriteCacheViewDesc;

// A fixed budget of tiles, which hold what stacks of layers do to their meshes. A shader reads it through texsprite/cache.glsl,
// at the same cost however many sprites and layers there are.
typedef struct TexspriteCache {
    uint64_t id;
} TexspriteCache;

// Times the passes of one frame. Keep one for each frame in flight.
typedef struct TexspriteTimer {
    uint64_t id;
} TexspriteTimer;

// The frame that is being recorded.
typedef struct TexspriteFrameDesc {
    uint32_t struct_size;
    // The host's count of frames, from 1. It never falls.
    uint64_t number;
    // Recording, outside a render pass. It must be submitted once, after those of earlier updates.
    VkCommandBuffer commands;
    // What sprites are animated to, from 0 to 1e9 seconds.
    double time;
    // Whether its queue has graphics. Lookups on any other queue must be ordered against the update,
    // on both sides, by the host's semaphores. Default: true.
    bool graphics;
    // Whether the sprites' MIP levels are brought up to date and used. Default: true.
    bool filter;
    // Zero.
    uint8_t reserved[6];
    // The most work that the update takes on, in the units of TexspriteState's `work`. A liquid's steps and the sprites'
    // MIP levels that do not fit wait for later updates. Edits and animation never wait. Default: 2^27, which is about
    // half a second on a slow GPU.
    uint64_t work_limit;
    // About the most bytes of new patterns that the update uploads. The rest wait for later updates, and until then their
    // sprites show nothing. Replacements never wait. Default: no limit.
    uint64_t upload_limit;
    // A started timer, which is given a mark after the upload and after each pass that runs. Default: none.
    struct TexspriteTimer timer;
} TexspriteFrameDesc;

// A cache's descriptors, its memory, and how its last update went.
typedef struct TexspriteCacheState {
    uint32_t struct_size;
    // By how many MIP levels everything is coarser than wanted, because the budget is too small. It is 0 if all fits.
    float bias;
    // It never changes.
    VkDescriptorSetLayout descriptor_set_layout;
    // The set to bind in this frame. It is null before the first update.
    VkDescriptorSet descriptor_set;
    // Increases with each update that replaces a descriptor.
    uint64_t descriptor_version;
    // Of device memory.
    uint64_t bytes;
    // How many tiles the budget holds, how many are in use, and how many the views and the requests want.
    uint64_t capacity;
    uint64_t used_tiles;
    uint64_t wanted_tiles;
    // The tiles that the update has filled, and their texels.
    uint64_t filled_tiles;
    uint64_t filled_texels;
    // How many wanted tiles the fill limit has left for later updates, and how many are still fading in.
    uint64_t waiting_tiles;
    uint64_t fading_tiles;
    // How many wanted cells have more sheets of surface than a cell may have tiles. Colour may pass between those sheets.
    uint64_t crowded_cells;
    // As in TexspriteState.
    uint64_t uploaded_bytes;
    uint64_t work;
} TexspriteCacheState;

// What the host's allocator is asked for. More members may follow.
typedef struct TexspriteMemoryRequest {
    uint32_t struct_size;
    // What it is for.
    const char *name;
    VkMemoryRequirements requirements;
    // If true, it must be host-visible, coherent and mapped. Otherwise it should be device-local.
    bool mapped;
    // True for a buffer and false for an image, which must lie bufferImageGranularity apart.
    bool linear;
    // Zero.
    uint8_t reserved[6];
    // If true, it must be allocated with VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT. Only a context with buffer_device_address
    // asks for that.
    bool device_address;
    // Zero. It fills the struct out, so that any later member changes its size.
    uint8_t more_reserved[7];
} TexspriteMemoryRequest;

// What the host's allocator gives. The library provides the struct, so more members may follow.
typedef struct TexspriteMemoryBlock {
    VkDeviceMemory memory;
    uint64_t offset;
    // The address of that offset, if it was asked to be mapped.
    void *mapped;
    // The host's own, such as a VmaAllocation.
    void *handle;
} TexspriteMemoryBlock;

// Fills in a block, and returns whether it could. It must not call texsprite.
typedef bool (*TexspriteAllocate)(void *user,
                                  const struct TexspriteMemoryRequest *request,
                                  struct TexspriteMemoryBlock *block);

// Takes a block back. It must not call texsprite.
typedef void (*TexspriteFree)(void *user, const struct TexspriteMemoryBlock *block);

// One of the jobs of a loop. Any thread may run it.
typedef void (*TexspriteJob)(void *data, uint32_t number);

// Calls `job` with `data` and each number from 0 to `count` - 1, on any threads, and returns on its own thread when all
// are done. The context is not locked meanwhile, so it may run other work that uses texsprite.
typedef void (*TexspriteParallelFor)(void *user, uint32_t count, TexspriteJob job, void *data);

// The host's device, which must outlive the context. The first four members are required.
typedef struct TexspriteContextDesc {
    uint32_t struct_size;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    // Of Vulkan 1.1 or later.
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    // For the context's pipelines: see texsprite_make_pipelines.
    VkPipelineCache pipeline_cache;
    // For Vulkan objects. It is copied.
    const VkAllocationCallbacks *allocation_callbacks;
    // For device memory: both or neither. Without them, the context allocates its own.
    TexspriteAllocate allocate_memory;
    TexspriteFree free_memory;
    void *user;
    // The families of the queues that update and look up, if they are more than one.
    const uint32_t *queue_families;
    size_t queue_family_count;
    // SPIR-V of an animation pass of your own, built on texsprite/animate.glsl, and its size in bytes.
    const uint8_t *animation_shader;
    size_t animation_shader_size;
    // Whether the device has the feature samplerAnisotropy enabled, and the instance VK_EXT_debug_utils.
    bool sampler_anisotropy_enabled;
    bool debug_utils_enabled;
    // Zero.
    uint8_t reserved[6];
    // The bytes that the MIP levels of all layers of sprites may take together. A layer that finds too little left goes
    // without its finest levels: see TexspriteState. They never get more than half of the room that the device
    // leaves beside the rest. Default: 0, which is 512 MiB.
    uint64_t filter_budget;
    // Keeps compressed patterns compressed on the device, in each format that it has. The context's set then has eight more
    // combined image samplers, and your shaders must define TEXSPRITE_COMPRESSED_PATTERNS. Otherwise such patterns are
    // decoded as they are uploaded. Default: false.
    bool compressed_patterns;
    // Zero.
    uint8_t more_reserved[7];
    // Your job system, which is given `user`. Fitting and bulk builds of sprites then start no thread of their own. Default:
    // null.
    TexspriteParallelFor parallel_for;
    // The shader stages in which you look layers up or spawn sprites, with their features enabled. The context's set is for
    // these besides the fragment and compute stages, and its barriers wait for no others. Default: 0, with which its set is
    // for those two, and its barriers cover every stage, as a set of your own may need.
    VkShaderStageFlags lookup_stages;
    // Gives the context's buffer and its queues of sprites the usage VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, which both
    // pointers in shaders and descriptor buffers need: see texsprite_get_handles. The device must have the feature
    // bufferDeviceAddress enabled, and your allocator must heed `device_address` in its requests. Default: false.
    bool buffer_device_address;
    // Shaders read the context's buffer as texels of four words. That is slower, but on lavapipe it lets the layers take
    // 2 GiB in place of 512 MiB. A GPU has no need of it. Default: false.
    bool quad_texel_reads;
    // Zero.
    uint8_t last_reserved[2];
} TexspriteContextDesc;

// A set of parts. Zero is all of them.
typedef struct TexspriteParts {
    uint64_t id;
} TexspriteParts;

// What it measures.
typedef struct TexspriteCoverageDesc {
    uint32_t struct_size;
    // How many points are looked up, up to 4000000. Default: 262144.
    uint32_t points;
    // Only the front of these parts of it counts. Default: all.
    struct TexspriteMesh mesh;
    struct TexspriteParts parts;
    // Give one of these two, with up to 32. A point counts for the tag of the top sprite that is at least half opaque there.
    const uint32_t *tags;
    // Or, where the layers together are at least half opaque, for the nearest of these colours. Each is three linear floats.
    const float *colors;
    size_t class_count;
    // Areas are those of the mesh under this transform, column by column. Default: the identity.
    float transform[16];
    // As for your own shader that draws the layers. Default: null, which serves any, and takes longest to compile.
    const struct TexspriteSpecializationDesc *specialization;
} TexspriteCoverageDesc;

// Measures how much of a mesh each tag or colour covers, on the device and with no waiting.
typedef struct TexspriteCoverage {
    uint64_t id;
} TexspriteCoverage;

// The result of one measurement, in the mesh's units squared, after the description's transform.
typedef struct TexspriteAreas {
    uint32_t struct_size;
    // The frame that it was recorded in. While none is done, all members are 0.
    uint64_t frame;
    // What each tag or colour covers, in their order.
    double of_class[32];
    // What sprites with any other tag cover, and the whole surface.
    double other;
    double total;
} TexspriteAreas;

// A context as it is now.
typedef struct TexspriteState {
    uint32_t struct_size;
    // For fragment and compute shaders, and the context's `lookup_stages`. It never changes.
    VkDescriptorSetLayout descriptor_set_layout;
    // The set to bind in this frame. An update may replace it, and then the version rises from 0.
    VkDescriptorSet descriptor_set;
    uint64_t descriptor_version;
    // Device memory: for trees and sprites, for the atlases, and for staging and frames in flight.
    uint64_t structure_bytes;
    uint64_t pattern_bytes;
    uint64_t transient_bytes;
    // An estimate of the work of the last update's compute passes. One unit is about one step of one cell of a liquid.
    uint64_t work;
    // Whether its work limit or its upload limit has left work for later updates. Until then a liquid is behind its time, and a tree's
    // averages are not used after an edit, and lag behind motion.
    bool unfinished;
    // Zero.
    uint8_t reserved[7];
    // How many layers lack their finest MIP levels, because of the context's `filter_budget`.
    // texsprite_layer_filter_memory says which.
    uint64_t coarse_layers;
    // The bytes that the last update copied to the device, and the regions of the context's buffer that they went to.
    uint64_t uploaded_bytes;
    uint64_t copies;
    // The sprites that it animated, the tiles of MIP levels and the nodes of octrees that it averaged again, and the steps
    // that liquids took.
    uint64_t animated_sprites;
    uint64_t filtered_cells;
    uint64_t liquid_steps;
} TexspriteState;

// A layer whose sprites your shaders spawn, through texsprite/spawn.glsl. docs/games.md has its rules and limits.
typedef struct TexspriteGpuSpriteLayerDesc {
    uint32_t struct_size;
    // How many sprites it holds. Beyond that, each new one takes the place of the oldest.
    uint32_t capacity;
    // The greatest width, height or depth of a sprite. A larger one is refused.
    float max_size;
    // How many may be spawned between two updates. Default: 0, which is the capacity.
    uint32_t queue_length;
    // How many sprites a cell shows. Where more pile up, the oldest are hidden. Default: 256.
    uint32_t max_overlap;
    // From here on, they are as in a TexspriteSpriteLayerDesc.
    uint32_t blend;
    struct TexspriteMesh mesh;
    float bounds_min[3];
    float bounds_max[3];
    struct TexspriteParts parts;
    uint32_t features;
    bool two_sided;
    // Zero.
    uint8_t reserved[3];
} TexspriteGpuSpriteLayerDesc;

// What sprites show.
typedef struct TexspritePattern {
    uint64_t id;
} TexspritePattern;

// A sequence of patterns. It lasts until one of them is removed.
typedef struct TexspriteFlipbook {
    uint64_t id;
} TexspriteFlipbook;

// A sprite in the rest pose. docs/scenes.md and docs/animation.md have each member's meaning and range.
typedef struct TexspriteSpriteDesc {
    uint32_t struct_size;
    struct TexspritePattern pattern;
    // The middle, and half extents to the right, to the top and out of the surface.
    float center[3];
    float l[3];
    float h[3];
    float n[3];
    int32_t order;
    // Linear, with straight alpha. Default: white.
    float tint[4];
    // A TexspriteProjector.
    uint32_t projector;
    float projector_parameters[4];
    // Start and end, in degrees and in the units of TexspritePoint.distance. Default: 0 and 0, which is none.
    float angle_fade[2];
    float distance_fade[2];
    // Above and below, as shares of n.
    float depth_fade[2];
    // Default: every bit, and the whole pattern.
    uint32_t mask;
    float region[4];
    uint32_t tag;
    // Animations combine freely. Each is off by default, where all its members are 0.
    double spin_degrees_per_second;
    double pulse_hertz;
    float pulse_amplitude;
    float pulse_phase;
    double oscillation_hertz;
    float oscillation_amplitude[2];
    float oscillation_phase;
    double lifetime_start;
    float lifetime_seconds;
    float lifetime_fade_in;
    float lifetime_fade_out;
    struct TexspriteFlipbook flipbook;
    double flipbook_frames_per_second;
    float flipbook_phase;
    // For the context's animation_shader. The reach is from 1 to 16.
    float custom_parameters[4];
    float custom_reach;
    // It keeps to these. Default: all.
    struct TexspriteParts parts;
    // How many times the pattern repeats along l and along h. Default: 0 and 0, which is once each.
    float tiling[2];
    // A budget evicts those with the least first.
    int32_t importance;
    // Zero.
    uint32_t reserved;
} TexspriteSpriteDesc;

// How such a layer stood after one update.
typedef struct TexspriteGpuSpriteStats {
    uint32_t struct_size;
    // How much of its capacity is in use.
    uint32_t sprites;
    // How many sprites it has refused since it was made or cleared. They found the queue full, or were too large, flat,
    // not finite, outside the layer or of a style that it lacks.
    uint32_t refused;
    // The cells that have more sprites than `max_overlap`.
    uint32_t crowded_cells;
    // The number of that update's frame, or 0 if none is done yet.
    uint64_t frame;
} TexspriteGpuSpriteStats;

// The context's buffer as a uniform texel buffer, from its first byte on.
typedef struct TexspriteTexelView {
    // For a descriptor set.
    VkBufferView view;
    // These two are for a descriptor buffer, which needs no view. The range is in bytes.
    uint64_t range;
    VkFormat format;
    // Zero.
    uint32_t reserved;
} TexspriteTexelView;

// What a lookup reads. The context owns all of it.
typedef struct TexspriteHandles {
    uint32_t struct_size;
    // 1, or 9 with compressed_patterns.
    uint32_t atlas_count;
    // It holds every layer. The first binding of texsprite_get_layout_bindings has it as a storage buffer, with this range.
    VkBuffer buffer;
    uint64_t storage_range;
    // Its device address, or 0 without buffer_device_address.
    uint64_t address;
    // The second and the third binding: the buffer as words, and as vectors of four words.
    struct TexspriteTexelView words;
    struct TexspriteTexelView quads;
    // The sampler of every atlas.
    VkSampler sampler;
    // 2D array views in the layout SHADER_READ_ONLY_OPTIMAL, by the numbers that texsprite_custom_atlas_lod is given. The
    // first is the fourth binding. The others are those of texsprite_get_compressed_layout_bindings, and several may be the
    // same.
    VkImageView atlases[TEXSPRITE_MAX_ATLASES];
} TexspriteHandles;

// A hit. Positions, directions and lengths are in the world.
typedef struct TexspriteAimDesc {
    uint32_t struct_size;
    // A TexspriteAim, which says which members count.
    uint32_t kind;
    float position[3];
    float direction[3];
    // Default: infinite.
    float distance;
    uint32_t triangle;
    // The weights of its second and third corners, as Vulkan's ray queries give them.
    float barycentrics[2];
} TexspriteAimDesc;

// Where an instance of a mesh is in the world.
typedef struct TexspriteInstanceDesc {
    uint32_t struct_size;
    // The layer of sprites that texsprite_mark puts its marks in.
    struct TexspriteLayer layer;
    // From the mesh to the world, column by column. It may scale unevenly or mirror. Default: the identity.
    float transform[16];
    // Where each vertex is now, before that transform. A stride of 0 is 12 bytes. Default: null, which is at rest.
    const float *pose;
    size_t pose_count;
    size_t pose_stride;
} TexspriteInstanceDesc;

// A point of a mesh in the rest pose.
typedef struct TexspriteSurfacePoint {
    float position[3];
    // Out of the side that is meant.
    float normal[3];
    uint32_t part;
    // Whether that side is the triangle's back.
    bool back;
} TexspriteSurfacePoint;

// Where an aim meets a mesh.
typedef struct TexspriteHit {
    uint32_t struct_size;
    // If not, the rest is zero.
    bool found;
    uint32_t triangle;
    float barycentrics[2];
    // texsprite_layer_sample takes it.
    struct TexspriteSurfacePoint point;
    // These three are in the world. The distance is from the aim's position.
    float position[3];
    float normal[3];
    float distance;
} TexspriteHit;

// A layer's surface and options. docs/scenes.md has each option's meaning, range and default.
typedef struct TexspriteSpriteLayerDesc {
    uint32_t struct_size;
    // Without a mesh, the layer fills the box between the two corners, which takes more memory.
    struct TexspriteMesh mesh;
    float bounds_min[3];
    float bounds_max[3];
    // A TexspriteBlend and a TexspriteOverflow.
    uint32_t blend;
    uint32_t overflow;
    uint32_t node_size;
    uint32_t max_overlap;
    float outline_margin;
    float surface_tolerance;
    bool filter;
    bool rigid;
    bool two_sided;
    // Zero.
    uint8_t reserved[5];
    // TexspriteFeature flags: what its sprites may use. Adding one that needs another is an error that names it. A shader
    // that is specialized to the layer has no code for the rest. Default: all.
    uint32_t features;
    // Zero.
    uint32_t more_reserved;
    // It keeps to these. Default: all.
    struct TexspriteParts parts;
} TexspriteSpriteLayerDesc;

// A liquid. docs/liquid.md has each option's meaning, range and default.
typedef struct TexspriteLiquidDesc {
    uint32_t struct_size;
    uint32_t resolution;
    struct TexspriteMesh mesh;
    // In bytes. The device's own limit holds too.
    uint64_t memory_limit;
    // A TexspriteOctreeFilter.
    uint32_t filter;
    // From here on, texsprite_liquid_update can change them.
    float color[4];
    float roughness;
    float gravity[3];
    float film;
    float tension;
    float evaporation;
    // It keeps to these. Default: all. texsprite_liquid_update changes neither this nor the next.
    struct TexspriteParts parts;
    // A TexspriteSeparateParts.
    uint32_t separate_parts;
    // Zero. It fills the struct out, so that any later member changes its size.
    uint32_t reserved;
} TexspriteLiquidDesc;

// Liquid that is added within a ball, in each of the next `steps` steps.
typedef struct TexspritePourDesc {
    uint32_t struct_size;
    float center[3];
    float radius;
    // At the centre, in each step. Default: 1.
    float depth;
    // Zero wets every side.
    float facing[3];
    // Default: 1.
    uint32_t steps;
} TexspritePourDesc;

// What a hit leaves, in the world's units and directions.
typedef struct TexspriteMarkDesc {
    uint32_t struct_size;
    // Its pattern, tint, projector, lifetime and so on. The center, l, h and n are ignored, and a projector's radius or
    // distance is in the world.
    const struct TexspriteSpriteDesc *sprite;
    // Its width and its height.
    float size[2];
    // How deep its box is, half of it on each side of the surface. Default: 0, which is the greater of those.
    float depth;
    // The pattern's top points as nearly this way as the surface allows. Where the surface faces this way, it points along
    // -z, or else +y. Default: +y.
    float up[3];
    // A further turn, counter-clockwise.
    float radians;
    // The direction in which it is projected. Default: zero, which is straight into the surface.
    float direction[3];
    // Whether it keeps to the part that was hit.
    bool keep_to_part;
    // Zero.
    uint8_t reserved[7];
} TexspriteMarkDesc;

// Triangles, which are copied. Without indices, the vertices are a point cloud.
typedef struct TexspriteMeshDesc {
    uint32_t struct_size;
    // Three floats for each vertex. Without normals, they are computed.
    const float *positions;
    const float *normals;
    size_t vertex_count;
    // The bytes from one vertex to the next, in every array. Default: 0, which is tightly packed.
    size_t vertex_stride;
    // Three for each triangle.
    const uint32_t *indices;
    size_t index_count;
    // For octrees' fills, patch textures and baking: two floats for each vertex, with v pointing down; and four
    // of linear colour. Both may be null, and have the same stride.
    const float *uvs;
    const float *colors;
    // The number of each triangle's part, or of each point's in a cloud, which is under 2097152. Your shader must give each
    // point the same, in TexspritePoint.part. Default: null, which makes all of them part 0.
    const uint32_t *parts;
} TexspriteMeshDesc;

// Four bytes a texel with straight alpha, rows from the top, up to 8192 a side. All zero is no image.
typedef struct TexspriteImage {
    const uint8_t *rgba;
    uint32_t width;
    uint32_t height;
} TexspriteImage;

// A colour octree. docs/octrees.md has each option's meaning, range and default.
typedef struct TexspriteOctreeDesc {
    uint32_t struct_size;
    uint32_t resolution;
    struct TexspriteMesh mesh;
    // In bytes. The device's own limit holds too.
    uint64_t memory_limit;
    // A TexspriteOctreeFilter and a TexspriteFill.
    uint32_t filter;
    uint32_t fill;
    // Linear RGBA with straight alpha. Default: clear.
    float color[4];
    float vein[4];
    float veins;
    float turbulence;
    struct TexspriteImage texture;
    const uint8_t *paint;
    size_t paint_size;
    uint32_t seed;
    bool separate_backs;
    // Zero.
    uint8_t reserved[3];
    // It keeps to these. Default: all.
    struct TexspriteParts parts;
    // A TexspriteSeparateParts.
    uint32_t separate_parts;
    // Zero. It fills the struct out, so that any later member changes its size.
    uint32_t more_reserved;
} TexspriteOctreeDesc;

// One dab of a round brush, as docs/octrees.md describes it.
typedef struct TexspriteStrokeDesc {
    uint32_t struct_size;
    float center[3];
    float radius;
    float color[4];
    float falloff;
    float opacity;
    // Zero paints every side.
    float facing[3];
    // Zero refines nothing.
    uint32_t resolution;
    bool erase;
    // Zero.
    uint8_t reserved[3];
    // It keeps to these. Default: all.
    struct TexspriteParts parts;
    // Paints only the surface that is joined to its centre within its ball.
    bool connected;
    // Zero. It fills the struct out, so that any later member changes its size.
    uint8_t more_reserved[7];
} TexspriteStrokeDesc;

// What a stroke changed, until it is released or its layer is removed.
typedef struct TexspriteEdit {
    uint64_t id;
} TexspriteEdit;

// Exactly one of `color`, `tiles` and `file`. docs/patch-textures.md has each member's meaning and range.
typedef struct TexspritePatchSetDesc {
    uint32_t struct_size;
    uint32_t seed;
    // A photograph with any maps of its size, and how it is cut up.
    struct TexspriteImage color;
    struct TexspriteImage normal;
    struct TexspriteImage roughness;
    uint32_t patches;
    uint32_t contents;
    // The colours of square tiles.
    const struct TexspriteImage *tiles;
    size_t tile_count;
    // What texsprite_patch_set_save gave, or a patch file's bytes.
    const uint8_t *file;
    size_t file_size;
} TexspritePatchSetDesc;

// A tile with its patches and their contents, which any number of layers may share.
typedef struct TexspritePatchSet {
    uint64_t id;
} TexspritePatchSet;

// A patch set on a mesh. The same page has each option's meaning, range and default.
typedef struct TexspritePatchLayerDesc {
    uint32_t struct_size;
    uint32_t seed;
    struct TexspritePatchSet set;
    struct TexspriteMesh mesh;
    // In bytes. The device's own limit holds too.
    uint64_t memory_limit;
    float repeat[2];
    // A TexspriteMapping and a TexspritePatchFilter.
    uint32_t mapping;
    uint32_t filter;
    uint32_t taps;
    uint32_t blend_width;
    float distant_error;
    // Zero.
    uint32_t reserved;
    // It keeps to these. Default: all.
    struct TexspriteParts parts;
} TexspritePatchLayerDesc;

// One map of a pattern. docs/textures.md has more about each kind.
typedef struct TexspriteTextureDesc {
    uint32_t struct_size;
    // A TexspriteTextureKind.
    uint32_t kind;
    // It is copied. Its size is in bytes.
    const void *data;
    size_t data_size;
    uint32_t width;
    uint32_t height;
    // Default: 1.
    uint32_t level_count;
    // A TexspriteBlockFormat, and a TexspriteAlphaMode.
    uint32_t block_format;
    uint32_t alpha_mode;
    uint32_t number;
    // A small copy, from which the tree's MIP levels are made. Without one they never replace its sprites.
    struct TexspriteImage stand_in;
    // Whether blocks are linear even as colour or emission. Default: false, which is sRGB.
    bool linear_color;
    // Zero.
    uint8_t reserved[7];
} TexspriteTextureDesc;

// White letters on a clear ground, which stay sharp from any distance. A sprite's tint colours them.
typedef struct TexspriteTextDesc {
    uint32_t struct_size;
    // A TexspriteTextAlign.
    uint32_t align;
    // UTF-8. It may have several lines, in any script that the font has.
    const char *string;
    // The bytes of a TrueType or OpenType file. Default: null, which is DejaVu Sans Bold.
    const uint8_t *font;
    size_t font_size;
} TexspriteTextDesc;

// The images of a pattern, which are copied. docs/materials.md has each member's meaning and range.
typedef struct TexspritePatternDesc {
    uint32_t struct_size;
    // Colour and emission are sRGB. The colour's alpha masks them all.
    struct TexspriteImage color;
    struct TexspriteImage normal;
    struct TexspriteImage orm;
    struct TexspriteImage emission;
    // Default: 1 each.
    float color_strength;
    float normal_strength;
    float orm_strength;
    float emission_strength;
    // From 0 to 1. Default: -1, which is none.
    float roughness;
    float metalness;
    // The columns and rows of slices in the colour of a 3D pattern. Default: 0, which is flat.
    uint32_t slices[2];
    // Whether the normals' green points down, as for DirectX. Default: false.
    bool normal_green_down;
    // Zero.
    uint8_t reserved[7];
    // Both are linear, in red: how much of the surface is cut away, and heights for parallax.
    struct TexspriteImage hole;
    struct TexspriteImage parallax;
    // Each takes the place of the image with its name. Default: null.
    const struct TexspriteTextureDesc *color_texture;
    const struct TexspriteTextureDesc *normal_texture;
    const struct TexspriteTextureDesc *orm_texture;
    const struct TexspriteTextureDesc *emission_texture;
    const struct TexspriteTextureDesc *hole_texture;
    const struct TexspriteTextureDesc *parallax_texture;
    // orm_strength multiplies these. Default: 1 each.
    float occlusion_strength;
    float roughness_strength;
    float metalness_strength;
    // How far the parallax's white is above its black, as a fraction of half the shorter side, and its value that lies in
    // the surface. Defaults: 0.1 and 1.
    float parallax_scale;
    float parallax_surface;
    // Whether texels are sharp squares from near. Default: false.
    bool nearest;
    // Whether the colour's alpha is a distance field, whose outline stays sharp from near. Default: false.
    bool distance_field;
    // Zero.
    uint8_t more_reserved[2];
    // What saved sprites call it: UTF-8 that no other pattern has, and that does not start with #. Only
    // texsprite_pattern_add reads it. Default: null, and then its sprites cannot be saved.
    const char *name;
    // Letters, in place of the colour. Default: null.
    const struct TexspriteTextDesc *text;
} TexspritePatternDesc;

// A ball or a box.
typedef struct TexspriteZoneDesc {
    uint32_t struct_size;
    // A TexspriteShape, which says which members count.
    uint32_t shape;
    float center[3];
    float radius;
    float min[3];
    float max[3];
    // From the rest pose to the space that those are in, column by column: an instance's transform, if they are in the
    // world. Default: the identity.
    float transform[16];
} TexspriteZoneDesc;

// What a layer shows at one point.
typedef struct TexspriteSample {
    uint32_t struct_size;
    // The tag of the top sprite that is at least half opaque there, and that sprite. Both are 0 if there is none.
    uint32_t tag;
    struct TexspriteSprite sprite;
    // Linear and premultiplied. Under multiply, it is the factor.
    float color[4];
} TexspriteSample;

// A point that a ribbon passes through, in the rest pose.
typedef struct TexspriteRibbonPoint {
    float position[3];
    // Out of the surface, on the side that the ribbon is on.
    float normal[3];
    float width;
} TexspriteRibbonPoint;

// A road line, a seam or a tyre track. docs/ribbons-and-text.md has each member's meaning and range.
typedef struct TexspriteRibbonDesc {
    uint32_t struct_size;
    // Its pattern, tint, order, fades, parts and so on. The center, l, h and n are ignored.
    const struct TexspriteSpriteDesc *sprite;
    // With fewer than two, nothing shows.
    const struct TexspriteRibbonPoint *points;
    size_t point_count;
    // The length after which the pattern repeats. Default: 0, which stretches it over the whole ribbon.
    float repeat;
    // How far into a repeated pattern the ribbon starts, as a length.
    float offset;
    // How deep it reaches, half of it on each side of the curve. Default: 0, which is its width.
    float depth;
    // As it is extended, its first points are dropped while the rest is at least this long. Default: 0, which is never.
    float max_length;
    // Whether it curves through its points. Otherwise it has a mitred corner at each. Default: true.
    bool smooth;
    // Whether the pattern is mirrored, so that its top is on the right. Default: false.
    bool flipped;
    // Zero.
    uint8_t reserved[6];
} TexspriteRibbonDesc;

// A ribbon in one layer. Where it shows, texsprite_layer_sample gives a sprite with the same id.
typedef struct TexspriteRibbon {
    uint64_t id;
} TexspriteRibbon;

// How to cover a layer's mesh with sprites at blue-noise points. A pair is a range, from its least value to its greatest.
typedef struct TexspriteScatterDesc {
    uint32_t struct_size;
    // How many sprites.
    uint32_t count;
    // They show these equally often.
    const struct TexspritePattern *patterns;
    size_t pattern_count;
    // The same seed gives the same sprites. Default: 1.
    uint64_t seed;
    // They lie on these, and keep to them. Default: all of the layer's.
    struct TexspriteParts parts;
    // Each sprite's longer side. Default: 0 and 0, so that `coverage` decides.
    float size[2];
    // The sprites' total area over that of the surface that they may lie on. Default: 1.
    float coverage;
    // The counter-clockwise turn from upright. Default: 0 and 360.
    float degrees[2];
    // Each tint lies on the line between these two linear colours. Default: white.
    float first_tint[4];
    float second_tint[4];
    // How deep a sprite's box is, over its longer side. Default: 1.
    float depth;
    // As in a TexspriteSpriteDesc.
    uint32_t projector;
    float projector_parameters[4];
    // Their centres lie in this box. Default: all zero, which is no limit.
    float bounds_min[3];
    float bounds_max[3];
    // The angles between `up` and the fronts of the triangles that they lie on, in degrees. Defaults: 0 and 180, and +y.
    float slopes[2];
    float up[3];
} TexspriteScatterDesc;

// How long one pass took on the device.
typedef struct TexspritePassTime {
    // It holds until the timer is read again, or removed.
    const char *name;
    double milliseconds;
    // How many timestamps of the whole frame the driver failed to take, as MoltenVK can. The pass that ends with one shows
    // 0, and its time counts toward the next.
    uint32_t missing_timestamps;
} TexspritePassTime;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Fills in the defaults.
TexspriteResult texsprite_baker_desc_init(struct TexspriteBakerDesc *desc, size_t size);

// Makes a baker.
TexspriteResult texsprite_baker_create(struct TexspriteContext context,
                                       const struct TexspriteBakerDesc *desc,
                                       struct TexspriteBaker *baker);

// Frees a baker. The device must have finished its bakes.
TexspriteResult texsprite_baker_destroy(struct TexspriteContext context, struct TexspriteBaker baker);

// Fills in the defaults.
TexspriteResult texsprite_bake_desc_init(struct TexspriteBakeDesc *desc, size_t size);

// Records one bake, with its barriers. It leaves pipelines and sets of its own bound.
TexspriteResult texsprite_record_bake(struct TexspriteContext context,
                                      struct TexspriteBaker baker,
                                      const struct TexspriteBakeDesc *desc);

// Records the next part of a bake, within its work limit, and says whether that was the last. Call it with the same
// description until then, for example once in each frame. Only the last part writes the image.
TexspriteResult texsprite_record_bake_part(struct TexspriteContext context,
                                           struct TexspriteBaker baker,
                                           const struct TexspriteBakeDesc *desc,
                                           bool *finished);

// Fills in the defaults.
TexspriteResult texsprite_budget_desc_init(struct TexspriteBudgetDesc *desc, size_t size);

// Limits the sprites of a layer from the next update on. Null lifts the limit.
TexspriteResult texsprite_layer_set_budget(struct TexspriteContext context,
                                           struct TexspriteLayer layer,
                                           const struct TexspriteBudgetDesc *desc);

// Says whether updates remove a layer's sprites whose lifetime has ended. By default those stay hidden, and show again if
// the time is set back.
TexspriteResult texsprite_layer_set_remove_expired(struct TexspriteContext context,
                                                   struct TexspriteLayer layer,
                                                   bool remove);

// Makes an empty group, whose layers will share a budget. A layer's own budget holds too.
TexspriteResult texsprite_group_add(struct TexspriteContext context,
                                    const struct TexspriteBudgetDesc *desc,
                                    struct TexspriteGroup *group);

// Changes a group's budget from the next update on.
TexspriteResult texsprite_group_set_budget(struct TexspriteContext context,
                                           struct TexspriteGroup group,
                                           const struct TexspriteBudgetDesc *desc);

// Ends a group. Its layers stay.
TexspriteResult texsprite_group_remove(struct TexspriteContext context, struct TexspriteGroup group);

// Moves a layer of sprites into a group, or with a handle of 0 into none.
TexspriteResult texsprite_layer_set_group(struct TexspriteContext context,
                                          struct TexspriteLayer layer,
                                          struct TexspriteGroup group);

// Lists the sprites that expiry and budgets have removed in the last update, even if it failed afterwards.
TexspriteResult texsprite_list_removed(struct TexspriteContext context,
                                       struct TexspriteRemoved *removed,
                                       size_t *count);

// Fills in the defaults.
TexspriteResult texsprite_cache_desc_init(struct TexspriteCacheDesc *desc, size_t size);

// Fills in the defaults.
TexspriteResult texsprite_cache_view_desc_init(struct TexspriteCacheViewDesc *desc, size_t size);

// Makes a cache with no surfaces.
TexspriteResult texsprite_cache_add(struct TexspriteContext context,
                                    const struct TexspriteCacheDesc *desc,
                                    struct TexspriteCache *cache);

// Frees it, with its surfaces. The device must have finished every frame that used it.
TexspriteResult texsprite_cache_remove(struct TexspriteContext context, struct TexspriteCache cache);

// Says whether a layer suits a cache as it is now: it does not move, and depends on neither the viewer nor your own shader
// code. A cache refuses the second kind, and fills the tiles of moving sprites again in every frame.
TexspriteResult texsprite_layer_is_cacheable(struct TexspriteContext context,
                                             struct TexspriteLayer layer,
                                             bool *is_cacheable);

// Adds a mesh with its layers, from the bottom one up. All instances of it share its tiles. `index` is set to what the shader
// passes to texsprite_lookup_cached, which it may do from the cache's next update on.
TexspriteResult texsprite_cache_add_surface(struct TexspriteContext context,
                                            struct TexspriteCache cache,
                                            struct TexspriteMesh mesh,
                                            const struct TexspriteLayer *layers,
                                            size_t count,
                                            struct TexspriteSurface *surface,
                                            uint32_t *index);

// Gives a surface other layers. The next update starts to fill all of its tiles again, unless they are the same.
TexspriteResult texsprite_cache_set_layers(struct TexspriteContext context,
                                           struct TexspriteCache cache,
                                           struct TexspriteSurface surface,
                                           const struct TexspriteLayer *layers,
                                           size_t count);

// Frees a surface's tiles. Commands recorded before the cache's next update may still look it up.
TexspriteResult texsprite_cache_remove_surface(struct TexspriteContext context,
                                               struct TexspriteCache cache,
                                               struct TexspriteSurface surface);

// Changes its fill_limit, as for a loading screen or a cut of the camera.
TexspriteResult texsprite_cache_set_fill_limit(struct TexspriteContext context,
                                               struct TexspriteCache cache,
                                               uint64_t texels);

// Call it after texsprite_record_update. It records what fills the tiles that edits have touched, and then those that the views
// and the shaders' requests want, within the fill limit and the frame's work_limit. It may leave its own compute pipeline, sets
// and push constants bound. If it fails, nothing was recorded.
TexspriteResult texsprite_cache_record_update(struct TexspriteContext context,
                                              struct TexspriteCache cache,
                                              const struct TexspriteFrameDesc *frame,
                                              const struct TexspriteCacheViewDesc *views,
                                              size_t count);

// Gives its descriptors, its memory, and how its last update went. `size` is sizeof *state.
TexspriteResult texsprite_cache_get_state(struct TexspriteContext context,
                                          struct TexspriteCache cache,
                                          struct TexspriteCacheState *state,
                                          size_t size);

// As texsprite_get_layout_bindings, for a cache's descriptors. The shader defines `first` as TEXSPRITE_CACHE_BINDING.
TexspriteResult texsprite_get_cache_layout_bindings(uint32_t first,
                                                    VkShaderStageFlags stages,
                                                    uint32_t *count,
                                                    VkDescriptorSetLayoutBinding *bindings);

// Writes those bindings of such a set, which no pending command may use. They hold until the cache's descriptor version changes.
TexspriteResult texsprite_cache_write_descriptors(struct TexspriteContext context,
                                                  struct TexspriteCache cache,
                                                  VkDescriptorSet set,
                                                  uint32_t first);

// Why this thread's last failed call failed, as UTF-8. It is never null, and holds until the next failure.
const char *texsprite_last_error(void);

// Fills in the defaults. `size` is sizeof *desc, here and in every function like it.
TexspriteResult texsprite_context_desc_init(struct TexspriteContextDesc *desc, size_t size);

// Makes an empty context.
TexspriteResult texsprite_context_create(const struct TexspriteContextDesc *desc, struct TexspriteContext *context);

// Frees everything of a context. The device must have finished every frame that used it.
TexspriteResult texsprite_context_destroy(struct TexspriteContext context);

// Fills in the defaults.
TexspriteResult texsprite_coverage_desc_init(struct TexspriteCoverageDesc *desc, size_t size);

// Spreads the points, and compiles a pipeline. Do it while loading.
TexspriteResult texsprite_coverage_add(struct TexspriteContext context,
                                       const struct TexspriteCoverageDesc *desc,
                                       struct TexspriteCoverage *coverage);

// Records one measurement of up to eight layers, from the bottom one up, as the last update has left them. It may leave its
// own compute pipeline, sets and push constants bound.
TexspriteResult texsprite_coverage_record(struct TexspriteContext context,
                                          struct TexspriteCoverage coverage,
                                          const struct TexspriteFrameDesc *frame,
                                          const struct TexspriteLayer *layers,
                                          size_t count);

// Gives the latest measurement whose frame texsprite_frames_done has covered. It never waits. `size` is sizeof *areas.
TexspriteResult texsprite_coverage_read(struct TexspriteContext context,
                                        struct TexspriteCoverage coverage,
                                        struct TexspriteAreas *areas,
                                        size_t size);

// Frees it. The device must have finished every frame that used it.
TexspriteResult texsprite_coverage_remove(struct TexspriteContext context, struct TexspriteCoverage coverage);

// Fills in the defaults.
TexspriteResult texsprite_frame_desc_init(struct TexspriteFrameDesc *desc, size_t size);

// Records the copies, compute passes and barriers for what was edited or is animated. It may leave
// its own compute pipeline, set and push constants bound. If it fails, nothing was recorded, and
// lookups show the previous state.
TexspriteResult texsprite_record_update(struct TexspriteContext context, const struct TexspriteFrameDesc *desc);

// Frees or reuses what only frames up to `number` used. The device must have finished them. 0 is none.
TexspriteResult texsprite_frames_done(struct TexspriteContext context, uint64_t number);

// Gives the descriptors, the memory held, and how the last update went. `size` is sizeof *state.
TexspriteResult texsprite_get_state(struct TexspriteContext context, struct TexspriteState *state, size_t size);

// For a set of the host's own: the lookup's bindings from `first` on, which its shader defines as
// TEXSPRITE_BINDING. `count` is set to their number. Unless `bindings` is null, it must first hold
// how many fit there.
TexspriteResult texsprite_get_layout_bindings(uint32_t first,
                                              VkShaderStageFlags stages,
                                              uint32_t *count,
                                              VkDescriptorSetLayoutBinding *bindings);

// The same for the bindings that such a set needs besides, in a context with compressed_patterns. `first` is the same
// number.
TexspriteResult texsprite_get_compressed_layout_bindings(uint32_t first,
                                                         VkShaderStageFlags stages,
                                                         uint32_t *count,
                                                         VkDescriptorSetLayoutBinding *bindings);

// Writes those bindings of such a set, which no pending command may use. They hold until the
// descriptor version changes.
TexspriteResult texsprite_write_descriptors(struct TexspriteContext context, VkDescriptorSet set, uint32_t first);

// Fills in the defaults.
TexspriteResult texsprite_gpu_sprite_layer_desc_init(struct TexspriteGpuSpriteLayerDesc *desc, size_t size);

// Adds an empty one, as texsprite_sprite_layer_add does.
TexspriteResult texsprite_gpu_sprite_layer_add(struct TexspriteContext context,
                                               const struct TexspriteGpuSpriteLayerDesc *desc,
                                               struct TexspriteLayer *layer,
                                               uint32_t *index);

// Adds a style, and gives the number by which a shader spawns it. They count from 0, and `style` may be null. A style is a
// sprite's pattern, tint, fades, mask, region, tiling, tag and parts. Its center, l, h and n are ignored, and it must have
// the parallel projector, no animation and order 0.
TexspriteResult texsprite_gpu_sprites_add_style(struct TexspriteContext context,
                                                struct TexspriteLayer layer,
                                                const struct TexspriteSpriteDesc *desc,
                                                uint32_t *style);

// Gives the storage buffer that spawn.glsl appends to. The first call makes it, and it lasts until the layer is removed.
// Shaders may spawn from the next update that succeeds on, and need no barrier against updates or lookups.
TexspriteResult texsprite_gpu_sprites_get_queue(struct TexspriteContext context,
                                                struct TexspriteLayer layer,
                                                VkDescriptorBufferInfo *queue);

// Has the next update remove every sprite, but for those that are in the queue then.
TexspriteResult texsprite_gpu_sprites_clear(struct TexspriteContext context, struct TexspriteLayer layer);

// Says how the layer stood after the last frame that texsprite_frames_done has covered. It never waits. `size` is
// sizeof *stats.
TexspriteResult texsprite_gpu_sprites_get_stats(struct TexspriteContext context,
                                                struct TexspriteLayer layer,
                                                struct TexspriteGpuSpriteStats *stats,
                                                size_t size);

// Gives what a lookup reads, for a host with device addresses, descriptor buffers or descriptor arrays of its own. It holds
// for this frame, and for later ones while the state's descriptor_version stays the same. It fails before the first update.
// `size` is sizeof *handles.
TexspriteResult texsprite_get_handles(struct TexspriteContext context,
                                      struct TexspriteHandles *handles,
                                      size_t size);

// Fills in the defaults.
TexspriteResult texsprite_aim_desc_init(struct TexspriteAimDesc *desc, size_t size);

// Fills in the defaults.
TexspriteResult texsprite_instance_desc_init(struct TexspriteInstanceDesc *desc, size_t size);

// Finds where an aim meets an instance of a mesh. In a pose, a ray or a point is tested against every triangle. `size` is
// sizeof *hit.
TexspriteResult texsprite_mesh_hit(struct TexspriteContext context,
                                   struct TexspriteMesh mesh,
                                   const struct TexspriteAimDesc *aim,
                                   const struct TexspriteInstanceDesc *instance,
                                   struct TexspriteHit *hit,
                                   size_t size);

// Gives the text of a GLSL include, such as "texsprite/sprites.glsl", and its length. It lasts for
// ever, and does not end in a 0.
TexspriteResult texsprite_get_glsl(const char *path, const char **text, size_t *length);

// The same for an include of HLSL and Slang, such as "texsprite/sprites.hlsli".
TexspriteResult texsprite_get_hlsl(const char *path, const char **text, size_t *length);

// Fills in the defaults.
TexspriteResult texsprite_sprite_layer_desc_init(struct TexspriteSpriteLayerDesc *desc, size_t size);

// Adds an empty layer of sprites. From the next update that succeeds, a shader may pass `index` to texsprite_lookup.
TexspriteResult texsprite_sprite_layer_add(struct TexspriteContext context,
                                           const struct TexspriteSpriteLayerDesc *desc,
                                           struct TexspriteLayer *layer,
                                           uint32_t *index);

// Removes a layer with its sprites or edits. Commands recorded before the next update may still look it up.
TexspriteResult texsprite_layer_remove(struct TexspriteContext context, struct TexspriteLayer layer);

// Fades a layer of any kind as a whole, from 0 to 1. Under 1, it needs TEXSPRITE_FEATURE_LAYER_OPACITY.
TexspriteResult texsprite_layer_set_opacity(struct TexspriteContext context,
                                            struct TexspriteLayer layer,
                                            float opacity);

// Gives the TexspriteFeature flags that a layer's present contents need.
TexspriteResult texsprite_layer_get_features(struct TexspriteContext context,
                                             struct TexspriteLayer layer,
                                             uint32_t *features);

// Says whether the sprites' MIP levels matter where a pixel's shorter side is up to `pixel` long in the rest pose.
// While they do not for any layer, a frame may clear `filter` and draw with TEXSPRITE_SPECIALIZE_UNFILTERED.
TexspriteResult texsprite_layer_needs_filter(struct TexspriteContext context,
                                             struct TexspriteLayer layer,
                                             float pixel,
                                             bool *needed);

// Lays out the MIP levels of a layer of sprites now, within `budget` bytes, so that a frame need not. A budget of 0 is
// 512 MiB. An update cuts them down if they do not fit the context's own.
TexspriteResult texsprite_layer_prepare_filter(struct TexspriteContext context,
                                               struct TexspriteLayer layer,
                                               uint64_t budget);

// Gives the bytes that the MIP levels of a layer of sprites take, as of when they were last laid out, and whether
// they lack their finest levels because of the context's `filter_budget`.
TexspriteResult texsprite_layer_filter_memory(struct TexspriteContext context,
                                              struct TexspriteLayer layer,
                                              uint64_t *bytes,
                                              bool *coarse);

// Tells a rigid layer where its mesh's vertices are now. A `stride` of 0 is 12 bytes.
TexspriteResult texsprite_layer_set_pose(struct TexspriteContext context,
                                         struct TexspriteLayer layer,
                                         const float *positions,
                                         size_t count,
                                         size_t stride);

// Fills in the defaults.
TexspriteResult texsprite_liquid_desc_init(struct TexspriteLiquidDesc *desc, size_t size);

// Builds a dry surface, and adds it as texsprite_sprite_layer_add does.
TexspriteResult texsprite_liquid_add(struct TexspriteContext context,
                                     const struct TexspriteLiquidDesc *desc,
                                     struct TexspriteLayer *layer,
                                     uint32_t *index);

// Changes how a liquid looks, and how it moves from now on.
TexspriteResult texsprite_liquid_update(struct TexspriteContext context,
                                        struct TexspriteLayer layer,
                                        const struct TexspriteLiquidDesc *desc);

// Fills in the defaults.
TexspriteResult texsprite_pour_desc_init(struct TexspritePourDesc *desc, size_t size);

// Adds liquid.
TexspriteResult texsprite_liquid_pour(struct TexspriteContext context,
                                      struct TexspriteLayer layer,
                                      const struct TexspritePourDesc *desc);

// Lets so many more steps pass, which the next update runs, as far as its work limit allows.
TexspriteResult texsprite_liquid_advance(struct TexspriteContext context, struct TexspriteLayer layer, uint32_t steps);

// Dries the surface, and ends every pour.
TexspriteResult texsprite_liquid_clear(struct TexspriteContext context, struct TexspriteLayer layer);

// Fills in the defaults.
TexspriteResult texsprite_mark_desc_init(struct TexspriteMarkDesc *desc, size_t size);

// Leaves a mark on any number of instances, all of it or none. It has its size and its direction in the world, however they
// are scaled or posed there. A ray stops at the first of them, a point goes to the nearest, and a triangle is one of the
// first's. The mark then goes on every one that reaches into its box there. A blast marks them all. `sprites` and `count`
// are a list of the new sprites, which is empty for a miss. Other threads can use the context meanwhile.
TexspriteResult texsprite_mark(struct TexspriteContext context,
                               const struct TexspriteMarkDesc *mark,
                               const struct TexspriteAimDesc *aim,
                               const struct TexspriteInstanceDesc *instances,
                               size_t instance_count,
                               struct TexspriteSprite *sprites,
                               size_t *count);

// Fills in the defaults.
TexspriteResult texsprite_mesh_desc_init(struct TexspriteMeshDesc *desc, size_t size);

// Adds a mesh. It stays on the CPU.
TexspriteResult texsprite_mesh_add(struct TexspriteContext context,
                                   const struct TexspriteMeshDesc *desc,
                                   struct TexspriteMesh *mesh);

// Gives up a mesh's handle. Layers that are on it keep it.
TexspriteResult texsprite_mesh_remove(struct TexspriteContext context, struct TexspriteMesh mesh);

// Fills in the defaults.
TexspriteResult texsprite_octree_desc_init(struct TexspriteOctreeDesc *desc, size_t size);

// Builds a colour octree round a mesh, and adds it as texsprite_sprite_layer_add does. One that would not fit
// is refused before the work.
TexspriteResult texsprite_octree_add(struct TexspriteContext context,
                                     const struct TexspriteOctreeDesc *desc,
                                     struct TexspriteLayer *layer,
                                     uint32_t *index);

// Fills in the defaults.
TexspriteResult texsprite_stroke_desc_init(struct TexspriteStrokeDesc *desc, size_t size);

// Lays a stroke. `edit` may be null if it will not be undone.
TexspriteResult texsprite_octree_paint(struct TexspriteContext context,
                                       struct TexspriteLayer layer,
                                       const struct TexspriteStrokeDesc *desc,
                                       struct TexspriteEdit *edit);

// Takes back its layer's latest edit that stands, bit for bit.
TexspriteResult texsprite_edit_undo(struct TexspriteContext context, struct TexspriteEdit edit);

// Makes the edit that was last undone again.
TexspriteResult texsprite_edit_redo(struct TexspriteContext context, struct TexspriteEdit edit);

// Frees an edit's memory. The paint stays as it is.
TexspriteResult texsprite_edit_release(struct TexspriteContext context, struct TexspriteEdit edit);

// Gives the bytes of a paint file. They lie in the context until this thread saves anything again.
TexspriteResult texsprite_octree_save(struct TexspriteContext context,
                                      struct TexspriteLayer layer,
                                      const uint8_t **bytes,
                                      size_t *size);

// Gives the set of `count` of a mesh's parts, by their numbers. It needs no release, and the same numbers give the same set.
// One of several parts holds only for layers on that mesh. One of a single part holds for any layer, and `mesh` may then be 0.
TexspriteResult texsprite_mesh_parts(struct TexspriteContext context,
                                     struct TexspriteMesh mesh,
                                     const uint32_t *numbers,
                                     size_t count,
                                     struct TexspriteParts *parts);

// Fills in the defaults.
TexspriteResult texsprite_patch_set_desc_init(struct TexspritePatchSetDesc *desc, size_t size);

// Prepares or reads a set, which stays on the CPU. A photograph takes seconds, on all cores.
TexspriteResult texsprite_patch_set_add(struct TexspriteContext context,
                                        const struct TexspritePatchSetDesc *desc,
                                        struct TexspritePatchSet *set);

// Gives up a set's handle. Layers that show it keep it.
TexspriteResult texsprite_patch_set_remove(struct TexspriteContext context, struct TexspritePatchSet set);

// Gives the bytes of a patch file. They lie in the context until this thread saves anything again.
TexspriteResult texsprite_patch_set_save(struct TexspriteContext context,
                                         struct TexspritePatchSet set,
                                         const uint8_t **bytes,
                                         size_t *size);

// Fills in the defaults.
TexspriteResult texsprite_patch_layer_desc_init(struct TexspritePatchLayerDesc *desc, size_t size);

// Prefilters a set, and adds it as texsprite_sprite_layer_add does.
TexspriteResult texsprite_patch_layer_add(struct TexspriteContext context,
                                          const struct TexspritePatchLayerDesc *desc,
                                          struct TexspriteLayer *layer,
                                          uint32_t *index);

// Fills in the defaults.
TexspriteResult texsprite_pattern_desc_init(struct TexspritePatternDesc *desc, size_t size);

// Adds a pattern, which every layer of the context may use. Other threads can use the context while its files are decoded
// and its MIP levels are computed.
TexspriteResult texsprite_pattern_add(struct TexspriteContext context,
                                      const struct TexspritePatternDesc *desc,
                                      struct TexspritePattern *pattern);

// Puts another pattern in one's place, of any size and with any maps, also while frames are in flight. Its sprites stay.
// It fails if a layer that uses it does not allow the new one's features. Other threads can go on as for
// texsprite_pattern_add.
TexspriteResult texsprite_pattern_replace(struct TexspriteContext context,
                                          struct TexspritePattern pattern,
                                          const struct TexspritePatternDesc *desc);

// Overwrites a rectangle of a flat pattern of plain images, whose top left is at `x` and `y` of the colour. `desc` has the
// rectangle's images, and its numbers are ignored. It must have the colour, and every map that is as large in the pattern.
TexspriteResult texsprite_pattern_replace_rectangle(struct TexspriteContext context,
                                                    struct TexspritePattern pattern,
                                                    uint32_t x,
                                                    uint32_t y,
                                                    const struct TexspritePatternDesc *desc);

// Removes a pattern and every flipbook that has it, also while frames are in flight. It fails while any sprite uses it,
// and says how many do. The next update frees its room.
TexspriteResult texsprite_pattern_remove(struct TexspriteContext context, struct TexspritePattern pattern);

// Gives how many sprites use a pattern, and the bytes that its texels take on the CPU. Either pointer may be null.
TexspriteResult texsprite_pattern_get_usage(struct TexspriteContext context,
                                            struct TexspritePattern pattern,
                                            uint64_t *sprites,
                                            uint64_t *cpu_bytes);

// Gives a pattern's width and height in texels, from which a sprite of text takes its shape.
TexspriteResult texsprite_pattern_get_size(struct TexspriteContext context,
                                           struct TexspritePattern pattern,
                                           uint32_t *width,
                                           uint32_t *height);

// Frees the CPU's copy of a pattern's texels. It fails until an update has uploaded all of it. Afterwards the pattern can
// only be replaced whole.
TexspriteResult texsprite_pattern_drop_cpu_copy(struct TexspriteContext context,
                                                struct TexspritePattern pattern);

// Names a sequence of at least one pattern.
TexspriteResult texsprite_flipbook_add(struct TexspriteContext context,
                                       const struct TexspritePattern *frames,
                                       size_t count,
                                       struct TexspriteFlipbook *flipbook);

// Fills in the defaults.
TexspriteResult texsprite_zone_desc_init(struct TexspriteZoneDesc *desc, size_t size);

// Lists a layer's sprites whose centres are in a zone, or all of them if `zone` is null, from the bottom one up.
TexspriteResult texsprite_layer_list_sprites(struct TexspriteContext context,
                                             struct TexspriteLayer layer,
                                             const struct TexspriteZoneDesc *zone,
                                             struct TexspriteSprite *sprites,
                                             size_t *count);

// Removes those sprites, and lists the handles that they had. All of them go, however few fit the list.
TexspriteResult texsprite_layer_remove_sprites(struct TexspriteContext context,
                                               struct TexspriteLayer layer,
                                               const struct TexspriteZoneDesc *zone,
                                               struct TexspriteSprite *sprites,
                                               size_t *count);

// Says what a layer of sprites or an octree shows at a point from near, at a time. `size` is sizeof *sample.
// docs/games.md says what plays no part.
TexspriteResult texsprite_layer_sample(struct TexspriteContext context,
                                       struct TexspriteLayer layer,
                                       const struct TexspriteSurfacePoint *point,
                                       double time,
                                       struct TexspriteSample *sample,
                                       size_t size);

// Fills in the defaults.
TexspriteResult texsprite_ribbon_desc_init(struct TexspriteRibbonDesc *desc, size_t size);

// Adds a ribbon to a layer of sprites whose overflow policy is to grow. Budgets and zones leave ribbons alone.
TexspriteResult texsprite_ribbon_add(struct TexspriteContext context,
                                     struct TexspriteLayer layer,
                                     const struct TexspriteRibbonDesc *desc,
                                     struct TexspriteRibbon *ribbon);

// Changes anything about a ribbon. It keeps its handle, and its place among those of equal order.
TexspriteResult texsprite_ribbon_update(struct TexspriteContext context,
                                        struct TexspriteLayer layer,
                                        struct TexspriteRibbon ribbon,
                                        const struct TexspriteRibbonDesc *desc);

// Continues a ribbon to a point, as a tyre track is in every frame. While its last span is shorter than its width, the point
// takes the place of the last one. With a repeated pattern, the cost does not grow with the ribbon's length.
TexspriteResult texsprite_ribbon_extend(struct TexspriteContext context,
                                        struct TexspriteLayer layer,
                                        struct TexspriteRibbon ribbon,
                                        const struct TexspriteRibbonPoint *point);

// Takes a ribbon out.
TexspriteResult texsprite_ribbon_remove(struct TexspriteContext context,
                                        struct TexspriteLayer layer,
                                        struct TexspriteRibbon ribbon);

// `points` and `count` are a list of a ribbon's points as they are now.
TexspriteResult texsprite_ribbon_get_points(struct TexspriteContext context,
                                            struct TexspriteLayer layer,
                                            struct TexspriteRibbon ribbon,
                                            struct TexspriteRibbonPoint *points,
                                            size_t *count);

// `ribbons` and `count` are a list of a layer's ribbons, from the earliest on.
TexspriteResult texsprite_layer_list_ribbons(struct TexspriteContext context,
                                             struct TexspriteLayer layer,
                                             struct TexspriteRibbon *ribbons,
                                             size_t *count);

// Fills in the defaults.
TexspriteResult texsprite_scatter_desc_init(struct TexspriteScatterDesc *desc, size_t size);

// Adds the description's `count` sprites to a layer on a mesh, as texsprite_sprite_add_all does. `sprites` gets as many
// handles, or may be null.
TexspriteResult texsprite_scatter(struct TexspriteContext context,
                                  struct TexspriteLayer layer,
                                  const struct TexspriteScatterDesc *desc,
                                  struct TexspriteSprite *sprites);

// Fills in the defaults.
TexspriteResult texsprite_specialization_desc_init(struct TexspriteSpecializationDesc *desc, size_t size);

// Gives the constants that a shader stage which calls the lookup needs. They point into the context until this function or
// texsprite_get_specialization is called again.
TexspriteResult texsprite_specialize(struct TexspriteContext context,
                                     const struct TexspriteSpecializationDesc *desc,
                                     VkSpecializationInfo *info);

// The same as texsprite_specialize, for a description with only these members set.
TexspriteResult texsprite_get_specialization(struct TexspriteContext context,
                                             const struct TexspriteLayer *layers,
                                             size_t count,
                                             uint32_t flags,
                                             VkSpecializationInfo *info);

// Makes every compute pipeline that updates can need for what `desc` describes. Otherwise each is made in the first
// update that needs it, which can take a tenth of a second.
TexspriteResult texsprite_make_pipelines(struct TexspriteContext context,
                                         const struct TexspriteSpecializationDesc *desc);

// Writes the features and the kinds of layer that `desc` describes into a shader's SPIR-V, and lowers `size`, which is in
// bytes. Some drivers otherwise keep the code that is left out. The shader's stage still needs its constants.
TexspriteResult texsprite_freeze_shader(struct TexspriteContext context,
                                        const struct TexspriteSpecializationDesc *desc,
                                        uint32_t *code,
                                        size_t *size);

// Adds a sprite, above those of the same order. `sprite` may be null. Other threads can use the context while one that
// follows the surface is fitted.
TexspriteResult texsprite_sprite_add(struct TexspriteContext context,
                                     struct TexspriteLayer layer,
                                     const struct TexspriteSpriteDesc *desc,
                                     struct TexspriteSprite *sprite);

// Adds `count` sprites, all or none, and builds the layer's tree anew to suit them. For more than a tenth of the layer it is
// the faster way. `sprites` gets as many handles, or may be null. Other threads can use the context meanwhile, but if one
// adds, moves or removes a sprite of this layer, they wait while the tree is built again.
TexspriteResult texsprite_sprite_add_all(struct TexspriteContext context,
                                         struct TexspriteLayer layer,
                                         const struct TexspriteSpriteDesc *descs,
                                         size_t count,
                                         struct TexspriteSprite *sprites);

// Changes anything about a sprite. It keeps its handle, and its place among those of equal order. Other threads can go on
// as for texsprite_sprite_add.
TexspriteResult texsprite_sprite_update(struct TexspriteContext context,
                                        struct TexspriteSprite sprite,
                                        const struct TexspriteSpriteDesc *desc);

// Reads a sprite back. `size` is sizeof *desc. `layer` gets the one that it is in, or may be null.
TexspriteResult texsprite_sprite_get(struct TexspriteContext context,
                                     struct TexspriteSprite sprite,
                                     struct TexspriteSpriteDesc *desc,
                                     size_t size,
                                     struct TexspriteLayer *layer);

// Gives a sprite's TexspriteFit.
TexspriteResult texsprite_sprite_get_fit(struct TexspriteContext context, struct TexspriteSprite sprite, uint32_t *fit);

// Says whether any triangle of a sprite's parts is in its box. If not, it shows nowhere. Without a mesh, it always is.
TexspriteResult texsprite_sprite_touches_surface(struct TexspriteContext context,
                                                 struct TexspriteSprite sprite,
                                                 bool *touches);

// Takes a sprite out.
TexspriteResult texsprite_sprite_remove(struct TexspriteContext context, struct TexspriteSprite sprite);

// Gives the next sprite that a layer's overflow policy has removed, or a handle of 0 if there is
// none. They are remembered until they are taken.
TexspriteResult texsprite_take_discarded(struct TexspriteContext context, struct TexspriteSprite *sprite);

// Fills in the defaults.
TexspriteResult texsprite_sprite_desc_init(struct TexspriteSpriteDesc *desc, size_t size);

// Sets center, l, h and n for a square sprite `size` wide and as deep, which faces along `normal`.
// Its top is toward +y, and then turned counter-clockwise by `radians`. Both vectors are three floats.
TexspriteResult texsprite_sprite_desc_face(struct TexspriteSpriteDesc *desc,
                                           const float *center,
                                           const float *normal,
                                           float size,
                                           float radians);

// Gives a layer's sprites and ribbons as a file's bytes: compressed, with a version and a checksum, and with patterns by
// their names. Sprites that a budget has evicted are left out. The bytes lie in the context until this thread saves
// anything again.
TexspriteResult texsprite_sprite_layer_save(struct TexspriteContext context,
                                            struct TexspriteLayer layer,
                                            const uint8_t **bytes,
                                            size_t *size);

// Replaces all of a layer's sprites and ribbons with those of such a file, in the order that they had. The context must have
// patterns of their names. `time_shift` is added to the start of each lifetime: give the time now less the time of the save, or 0 if
// the clock goes on from there. Other threads can use the context meanwhile.
TexspriteResult texsprite_sprite_layer_load(struct TexspriteContext context,
                                            struct TexspriteLayer layer,
                                            const uint8_t *bytes,
                                            size_t size,
                                            double time_shift);

// Fills in the defaults.
TexspriteResult texsprite_text_desc_init(struct TexspriteTextDesc *desc, size_t size);

// Fills in the defaults.
TexspriteResult texsprite_texture_desc_init(struct TexspriteTextureDesc *desc, size_t size);

// Makes a timer for command buffers of one queue family. It fails if that has no timestamps.
TexspriteResult texsprite_timer_add(struct TexspriteContext context,
                                    uint32_t queue_family,
                                    struct TexspriteTimer *timer);

// Starts a frame, outside a render pass. The timer's previous frame must be done. Then give it to the frame's description.
TexspriteResult texsprite_timer_start(struct TexspriteContext context,
                                      struct TexspriteTimer timer,
                                      VkCommandBuffer commands);

// Gives a name to your own work since the last pass or the start. Past 255 passes it does nothing.
TexspriteResult texsprite_timer_mark(struct TexspriteContext context,
                                     struct TexspriteTimer timer,
                                     VkCommandBuffer commands,
                                     const char *name);

// Lists the frame's passes, in order. It does not wait: call it after the frame's fence.
TexspriteResult texsprite_timer_read(struct TexspriteContext context,
                                     struct TexspriteTimer timer,
                                     struct TexspritePassTime *passes,
                                     size_t *count);

// Frees a timer, which no pending command may use.
TexspriteResult texsprite_timer_remove(struct TexspriteContext context, struct TexspriteTimer timer);

// The library's version, in the form of TEXSPRITE_VERSION. A program works with its header's version and any later one.
uint32_t texsprite_version(void);

// Fails unless a shader that looks layers up, animates or spawns was compiled with includes that agree with this library.
// One that was not would read the context's buffer wrongly. `size` is in bytes.
TexspriteResult texsprite_check_shader(const uint32_t *code,
                                       size_t size);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TEXSPRITE_H */
