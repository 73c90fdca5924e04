// In the world. The floor is at y = 0, and a spark at or under it is out.
struct Spark {
    vec3 position;
    vec3 velocity;
};
