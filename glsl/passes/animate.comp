#version 450
// Reads each animated sprite's rest and motion, and writes its record for the job's time.
#include <texsprite/animate.glsl>

void texsprite_animate(vec4 parameters, inout TexspriteMotion motion) {}
