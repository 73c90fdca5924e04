#version 450
// One step of the liquid's cellular automaton (1.4 of the chapter): reads each cell's amount and its
// neighbours', and writes the cell's next. Both ends of a link work out what crosses it in the same
// integers, so no liquid is made or lost, and no two invocations write to one place.
//
// The job has the cells in `items`, the old states in `other` (0 for a dry surface), the new ones in
// `list`, the constants in `level`, and in `time` the first quad of this step's pours and their end.
#include <texsprite/pass.glsl>
#include "liquid.glsl"

const int ONE = 1 << 16;
// A cell this deep takes no more, which keeps every sum in range.
const int FULL = 8192 * ONE;

ivec4 bytes(uint word) {
    return ivec4(word) << ivec4(24, 16, 8, 0) >> 24;
}

struct State {
    int amount;
    // What a neighbour must hold to run onto this cell while it is dry.
    int barrier;
    float height;
};

// A state is a quad: those two integers, and then the height's gradient and the height as half floats.
State state_of(uint cell) {
    uvec4 quad = texsprite_job.other == 0u ? uvec4(0u) : texsprite_quad(texsprite_job.other + cell);
    return State(int(quad.x), int(quad.y), unpackHalf2x16(quad.w).y);
}

// What runs from one cell to the next. `fall` is from -256, straight up, to 256.
int flux(int film, State from, State to, int fall) {
    int free = max(from.amount - film, 0);
    // The cube sends most of it down the steepest way, which keeps a drip narrow.
    int pull = (fall * fall * fall / 65536 * 7 + fall) / 8;
    int run = min(free, 2 * ONE) * pull / 512 + (from.amount - to.amount) / 64;
    // With an eighth at most for each link, no cell gives more than it has.
    return free < to.barrier || to.amount >= FULL ? 0 : clamp(run, 0, free >> 3);
}

// What the eye takes for the liquid's height, from 0 to 1: a drop is round, but a pool is flat.
float height(int amount) {
    return float(amount) / (float(amount) + float(ONE));
}

void main() {
    uint cell = texsprite_item();
    if (cell >= texsprite_job.count) {
        return;
    }
    uvec4 words = texsprite_quad(texsprite_job.level);
    LiquidConstants liquid = LiquidConstants(words.x, words.y, words.z, words.w);
    ivec3 gravity = bytes(liquid.gravity).xyz;
    uint record = texsprite_job.items + 5u * cell;
    int film = int(liquid.film);
    State own = state_of(cell);
    int next = own.amount;
    // Of its neighbours: how many are dry, and the sum of their heights.
    int dry = 0;
    float heights = 0.0;
    vec3 gradient = vec3(0.0);
    for (uint quad = 1u; quad <= 2u; quad++) {
        uvec4 neighbours = texsprite_quad(record + quad);
        uvec4 ways = texsprite_quad(record + quad + 2u);
        for (int slot = 0; slot < 4; slot++) {
            ivec4 way = bytes(ways[slot]);
            State other = state_of(neighbours[slot]);
            int along = way.x * gravity.x + way.y * gravity.y + way.z * gravity.z;
            int fall = sign(along) * (abs(along) >> 6);
            next += flux(film, other, own, -fall) - flux(film, own, other, fall);
            dry += int(other.amount <= film * 3 / 4);
            heights += other.height;
            gradient += vec3(way.xyz) * (float(way.w) * (other.height - own.height));
        }
    }

    uvec4 place = texsprite_quad(record);
    for (uint pour = texsprite_job.time.x; pour < texsprite_job.time.y; pour += 2u) {
        vec4 ball = texsprite_floats(pour);
        uvec4 rest = texsprite_quad(pour + 1u);
        vec3 away = (uintBitsToFloat(place.xyz) - ball.xyz) / ball.w;
        if (dot(away, away) < 1.0 && next < FULL && (rest.x == 0u || dot(vec3(bytes(rest.x)), vec3(bytes(place.w))) > 0.0)) {
            next += int(float(rest.y) * (1.0 - dot(away, away)));
        }
    }
    next = max(next - int(liquid.evaporation), 0);

    // The more of its neighbours are wet, the easier a cell is to wet, which closes holes and rounds tips.
    int barrier = next > film * 3 / 4 ? 0 : int(liquid.tension >> 8) * bytes(place.w).w * min(max(dry - 2, 0), 4);
    // What shows is blurred over a cell or two, since the cells themselves would show as steps.
    float shown = mix(height(next), heights / 8.0, 0.7);
    // Over eight ways round a point, the sum is four times the gradient.
    gradient /= 4.0 * 127.0 * 64.0;
    texsprite_write(texsprite_job.list + cell, uvec4(next, barrier, packHalf2x16(gradient.xy), packHalf2x16(vec2(gradient.z, shown))));
}
