// Generated from src/abi/coverage.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_COVERAGE
#define TEXSPRITE_ABI_COVERAGE

// Whether the classes are colours. Otherwise they are tags.
layout(constant_id = 218) const bool TEXSPRITE_COVERAGE_BY_COLOR = false;

// A point counts as covered from this opacity on.
const float TEXSPRITE_COVERING_OPACITY = 0.5;

const uint TEXSPRITE_MAX_COVERAGE_CLASSES = 32u;

const uint TEXSPRITE_MAX_COVERAGE_LAYERS = 8u;

// There is a count for each class, and then one for the points that something else covers.
const uint TEXSPRITE_COVERAGE_COUNTS = 33u;

// The bindings of its own set.
// A quad for each class, with a tag in x or a colour. Then one for each point, with its position and its packed
// normal. Then the points' parts, if the mesh has several.
const uint TEXSPRITE_COVERAGE_BINDING_POINTS = 0u;
const uint TEXSPRITE_COVERAGE_BINDING_COUNTS = 1u;

// Its push constants.
struct TexspriteCoverageJob {
    // Their indices, from the bottom one up.
    uvec4 layers[2];
    uint layer_count;
    uint class_count;
    uint point_count;
    uint has_parts;
};

#endif
