#version 450

layout(location = 0) out vec4 lit;

void main() {
    lit = vec4(1.0, 0.75, 0.2, 1.0);
}
