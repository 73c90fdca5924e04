// What the store's own passes read. The Rust structs of src/sprites say what the members hold.

struct Anchors {
    uvec4 points[4];
    vec3 along_l;
    uint slot;
    vec3 along_h;
    uint unused;
};

struct Cell {
    uint values;
    uint first;
    uint count;
    uint level;
};

struct Sample {
    vec3 position;
    uint normal;
};
