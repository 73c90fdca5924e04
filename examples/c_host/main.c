// texsprite in a C engine: a spinning decal and a still one on a wall, saved as a PPM picture.
#include <stdio.h>
#include <stdlib.h>
#include <texsprite.h>

#include "engine.h"

#define TRY(call) \
    do { if ((call) != TEXSPRITE_RESULT_OK) { fprintf(stderr, "%s\n", texsprite_last_error()); return 1; } } while (0)

// Optional: without these two, texsprite allocates device memory itself.
static bool allocate_memory(void *engine, const TexspriteMemoryRequest *request, TexspriteMemoryBlock *block) {
    block->memory = engine_allocate(engine, request->requirements, request->mapped ? &block->mapped : NULL);
    return block->memory != VK_NULL_HANDLE;
}

static void free_memory(void *engine, const TexspriteMemoryBlock *block) {
    vkFreeMemory(((Engine *)engine)->device, block->memory, NULL);
}

int main(int argc, char **argv) {
    Engine engine;
    engine_open(&engine);

    TexspriteContext context;
    TexspriteContextDesc host;
    TRY(texsprite_context_desc_init(&host, sizeof host));
    host.get_instance_proc_addr = vkGetInstanceProcAddr;
    host.instance = engine.instance;
    host.physical_device = engine.physical_device;
    host.device = engine.device;
    host.allocate_memory = allocate_memory;
    host.free_memory = free_memory;
    host.user = &engine;
    TRY(texsprite_context_create(&host, &context));

    const float corners[] = {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0};
    const uint32_t indices[] = {0, 1, 2, 2, 1, 3};
    TexspriteMeshDesc mesh = {sizeof mesh, .positions = corners, .vertex_count = 4, .indices = indices, .index_count = 6};
    TexspriteSpriteLayerDesc options;
    TexspriteLayer layer;
    uint32_t layer_index;
    TRY(texsprite_sprite_layer_desc_init(&options, sizeof options));
    TRY(texsprite_mesh_add(context, &mesh, &options.mesh));
    options.features = 0; // Its sprites have colour alone, so the shader needs no code for anything else.
    TRY(texsprite_sprite_layer_add(context, &options, &layer, &layer_index));

    const uint8_t white[] = {255, 255, 255, 255};
    const float outward[] = {0, 0, 1};
    TexspritePatternDesc image;
    TexspriteSpriteDesc sprite;
    TRY(texsprite_pattern_desc_init(&image, sizeof image));
    TRY(texsprite_sprite_desc_init(&sprite, sizeof sprite));
    image.color = (TexspriteImage){white, 1, 1};
    TRY(texsprite_pattern_add(context, &image, &sprite.pattern));
    TRY(texsprite_sprite_desc_face(&sprite, (float[]){0, 0, 0}, outward, 0.8f, 0));
    sprite.tint[1] = sprite.tint[2] = 0;
    sprite.spin_degrees_per_second = 90;
    TRY(texsprite_sprite_add(context, layer, &sprite, NULL));

    TexspriteState state;
    VkSpecializationInfo constants;
    TRY(texsprite_get_state(context, &state, sizeof state));
    TexspriteSpecializationDesc drawn;
    TRY(texsprite_specialization_desc_init(&drawn, sizeof drawn));
    drawn.layers = &layer;
    drawn.layer_count = 1;
    TRY(texsprite_make_pipelines(context, &drawn));
    TRY(texsprite_specialize(context, &drawn, &constants));
    engine_make_pipeline(&engine, state.descriptor_set_layout, &constants);

    TexspriteFrameDesc frame;
    TRY(texsprite_frame_desc_init(&frame, sizeof frame));
    for (frame.number = 1; frame.number <= 30; frame.number++) {
        if (frame.number == 20) {
            TRY(texsprite_sprite_desc_face(&sprite, (float[]){0.7f, 0.7f, 0}, outward, 0.3f, 0));
            sprite.tint[0] = 0;
            sprite.tint[1] = 1;
            sprite.spin_degrees_per_second = 0;
            TRY(texsprite_sprite_add(context, layer, &sprite, NULL));
        }
        frame.commands = engine_begin_frame(&engine);
        frame.time = frame.number / 60.0;
        TRY(texsprite_record_update(context, &frame));
        TRY(texsprite_get_state(context, &state, sizeof state));
        engine_end_frame(&engine, state.descriptor_set, layer_index);
        TRY(texsprite_frames_done(context, frame.number));
    }

    engine_save(&engine, argc > 1 ? argv[1] : "wall.ppm");
    TRY(texsprite_context_destroy(context));
    engine_close(&engine);
    return 0;
}
