// What the liquid's pass reads. src/octree/liquid has the same structs.

struct LiquidCell {
    // In the octree's cells.
    vec3 position;
    // Three signed bytes, and how hard the cell is to wet, where 64 is the mean.
    uint normal;
    uvec4 neighbours[2];
    // To each: a unit vector in signed bytes, and 64 over the distance.
    uvec4 ways[2];
};

struct LiquidPour {
    vec4 ball;
    uint facing;
    uint amount;
    uvec2 unused;
};

// Amounts are depths in 16.16 fixed point.
struct LiquidConstants {
    uint gravity;
    uint film;
    uint tension;
    uint evaporation;
};
