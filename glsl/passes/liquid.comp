#version 450
// One step of the liquid's cellular automaton (1.4 of the chapter): reads each cell's amount and its
// neighbours', and writes the cell's next. Both ends of a link work out what crosses it in the same
// integers, so no liquid is made or lost, and no two invocations write to one place.
#include <texsprite/numbers.glsl>
#include <texsprite/pass.glsl>
#include <texsprite/abi/liquid.glsl>

TexspriteLiquidJob job;

const int ONE = int(TEXSPRITE_LIQUID_UNIT);
// A cell this deep takes no more, which keeps every sum in range.
const int FULL = 8192 * ONE;
// A link's fall is from minus this, straight up, to this, straight down.
const int STEEPEST = 256;
// From the dot product of two packed directions, which is at most 127^2, to such a fall.
const int FALL_SHIFT = 6;
// This many parts of 8 of gravity's pull follow the cube of the fall. That sends most of the liquid down the steepest
// link, which keeps a drip narrow.
const int CUBIC_EIGHTHS = 7;
// Gravity moves no more than this of a cell's liquid, and at most half of that in one step.
const int MAX_PULLED = 2 * ONE;
// In each step, a link evens out 1 over this of the difference between its two ends.
const int DIFFUSION_DIVISOR = 64;
// A dry cell's barrier grows with each of its dry neighbours beyond the first of these, for at most the second.
const ivec2 BARRIER_NEIGHBOURS = ivec2(2, 4);
// The barrier is the tension times that number and the cell's resistance. This scales their largest usual product to 1.
const int BARRIER_SHIFT = 8;
// The weight of a cell's neighbours in its visible height. Without that blur, the cells would show as steps.
const float BLUR = 0.7;

ivec4 signed_bytes(uint word) {
    return ivec4(word) << ivec4(24, 16, 8, 0) >> 24;
}

TexspriteLiquidState old_state(uint cell) {
    return texsprite_unpack_liquid_state(job.old_states == 0u ? uvec4(0u) : texsprite_quad(job.old_states + cell));
}

float visible_height(TexspriteLiquidState state) {
    return texsprite_unpack_halves(state.surface).w;
}

// What runs from one cell to the next. Each cell keeps a `film`.
int flux(int film, TexspriteLiquidState from, TexspriteLiquidState to, int fall) {
    int free = max(from.amount - film, 0);
    int pull = (fall * fall * fall / (STEEPEST * STEEPEST) * CUBIC_EIGHTHS + fall) / 8;
    int run = min(free, MAX_PULLED) * pull / (2 * STEEPEST) + (from.amount - to.amount) / DIFFUSION_DIVISOR;
    // Each link takes at most an equal part, so that no cell gives more than it has.
    return free < to.barrier || to.amount >= FULL ? 0 : clamp(run, 0, int(uint(free) / TEXSPRITE_LIQUID_NEIGHBOURS));
}

// From an amount to a height from 0 to 1, so that a drop is round and a pool is flat.
float height(int amount) {
    return float(amount) / (float(amount) + float(ONE));
}

void main() {
    TexspriteWork work = texsprite_work();
    job = texsprite_unpack_liquid_job(work.job);
    uint index = work.item;
    if (index >= job.count) {
        return;
    }
    TexspriteLiquidConstants liquid = texsprite_read_liquid_constants(job.constants);
    TexspriteLiquidCell cell = texsprite_read_liquid_cell(job.cells + TEXSPRITE_LIQUID_CELL_QUADS * index);
    ivec3 gravity = signed_bytes(liquid.gravity).xyz;
    int film = int(liquid.film);
    // A cell counts as dry up to this amount.
    int dry_amount = film * 3 / 4;
    TexspriteLiquidState own = old_state(index);
    int next = own.amount;
    int dry_neighbours = 0;
    float neighbour_heights = 0.0;
    vec3 gradient = vec3(0.0);
    for (uint quad = 0u; quad < TEXSPRITE_LIQUID_NEIGHBOURS / 4u; quad++) {
        uvec4 neighbours = cell.neighbours[quad];
        uvec4 links = cell.links[quad];
        for (int slot = 0; slot < 4; slot++) {
            ivec4 link = signed_bytes(links[slot]);
            TexspriteLiquidState other = old_state(neighbours[slot]);
            int along = link.x * gravity.x + link.y * gravity.y + link.z * gravity.z;
            int fall = sign(along) * (abs(along) >> FALL_SHIFT);
            next += flux(film, other, own, -fall) - flux(film, own, other, fall);
            dry_neighbours += int(other.amount <= dry_amount);
            neighbour_heights += visible_height(other);
            gradient += vec3(link.xyz) * (float(link.w) * (visible_height(other) - visible_height(own)));
        }
    }

    for (uint address = job.first_pour; address < job.pours_end; address += TEXSPRITE_LIQUID_POUR_QUADS) {
        TexspriteLiquidPour pour = texsprite_read_liquid_pour(address);
        vec3 away = (cell.position - pour.sphere.xyz) / pour.sphere.w;
        if (dot(away, away) < 1.0 && next < FULL
            && (pour.facing == 0u || dot(vec3(signed_bytes(pour.facing)), vec3(signed_bytes(cell.normal))) > 0.0)) {
            next += int(float(pour.amount) * (1.0 - dot(away, away)));
        }
    }
    next = max(next - int(liquid.evaporation), 0);

    // The more of its neighbours are wet, the easier a cell is to wet, which closes holes and rounds tips.
    int resistance = signed_bytes(cell.normal).w * min(max(dry_neighbours - BARRIER_NEIGHBOURS.x, 0), BARRIER_NEIGHBOURS.y);
    int barrier = next > dry_amount ? 0 : int(liquid.tension >> BARRIER_SHIFT) * resistance;
    const float NEIGHBOURS = float(TEXSPRITE_LIQUID_NEIGHBOURS);
    float blurred = mix(height(next), neighbour_heights / NEIGHBOURS, BLUR);
    // Over n directions round a point, the sum is n / 2 times the gradient.
    gradient /= 0.5 * NEIGHBOURS * TEXSPRITE_LIQUID_DIRECTION_MAX * TEXSPRITE_LIQUID_BYTE_UNIT;
    uvec4 state[1];
    texsprite_pack_liquid_state(TexspriteLiquidState(next, barrier, texsprite_pack_halves(vec4(gradient, blurred))), state);
    texsprite_write(job.new_states + index, state[0]);
}
