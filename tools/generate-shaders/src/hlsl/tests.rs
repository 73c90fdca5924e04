use super::*;

fn hlsl(source: &str) -> Result<String> {
    Ok(translate(&Files::from([("a.glsl".to_owned(), source.to_owned())]), "a.glsl")?["a.glsl"].clone())
}

/// The HLSL of an expression with some variables.
fn expression(type_: &str, glsl: &str) -> String {
    let text =
        hlsl(&format!("{type_} f(mat2x3 m, mat3x2 n, vec2 v, vec3 w, uint u, int i) {{ return {glsl}; }}")).unwrap();
    text.split_once("return ").unwrap().1.trim_end_matches("; }").to_owned()
}

#[test]
fn what_looks_alike_and_means_something_else_is_rewritten() {
    for (type_, glsl, expected) in [
        ("vec3", "m * v", "mul(v, m)"),
        ("vec2", "w * m", "mul(m, w)"),
        ("mat3", "m * n * 2.0", "mul(n, m) * 2.0f"),
        ("mat2", "mat2(3.0)", "float2x2(3.0f, 0.0f, 0.0f, 3.0f)"),
        ("bool", "v != vec2(0.0)", "any(v != (float2)0.0f)"),
        ("vec2", "mix(v, -v, bvec2(i))", "TEXSPRITE_SELECT(v, -v, (bool2)bool(i))"),
        ("vec2", "mix(v, -v, 1e-3)", "lerp(v, -v, (float2)1e-3f)"),
        ("float", "atan(v.y, v.x) * sign(v.x)", "atan2(v.y, v.x) * float(sign(v.x))"),
        ("int", "i >> u", "i >> int(u)"),
        ("uint", "u & u >> 1 | i", "(u & (u >> 1u)) | uint(i)"),
        ("int", "findLSB(i) - 1", "int(firstbitlow(uint(i))) - 1"),
        ("vec2", "vec2(w).yx", "w.xy.yx"),
    ] {
        assert_eq!(expression(type_, glsl), expected, "{glsl}");
    }
}

#[test]
fn comments_stay_and_reserved_names_change() {
    let glsl = "// A point.\nstruct S { vec2 line; };\nconst S NONE = S(vec2(0.0));\nfloat f(S point) { return point.line.x; }";
    let text = hlsl(glsl).unwrap();
    assert!(text.starts_with("// A point.\nstruct S { float2 line_; };"), "{text}");
    assert!(
        text.ends_with("static const S NONE = {(float2)0.0f};\nfloat f(S point_) { return point_.line_.x; }"),
        "{text}"
    );
}

#[test]
fn no_vector_is_made_of_a_specialization_constant_itself() {
    let text = hlsl("layout(constant_id = 1) const bool ON = true;\nbvec2 f() { return bvec2(ON); }").unwrap();
    assert_eq!(
        text,
        "[[vk::constant_id(int(1))]] const bool ON = true;\nbool2 f() { return (bool2)texsprite_specialized(ON); }"
    );
}

#[test]
fn what_hlsl_would_run_differently_is_refused_with_its_line() {
    let before = "layout(binding = 0) readonly buffer B { uint words[]; };
        bool reads(uint at) { return words[at] > 0u; }
        bool writes(inout uint at) { return true; }
        bool loops(uint at) { while (at > 1u) { at /= 2u; } return true; }";
    for (body, cause) in [
        ("bool b = u > 0u && reads(u);", "use `if`"),
        ("bool b = u > 0u || writes(u);", "use `if`"),
        ("bool b = u > 0u ? false : loops(u);", "use `if`"),
        ("uint b = u > 0u ? u++ : 0u;", "use `if`"),
        ("mat2 m = mat2(1.0); m *= m;", "not `*=`"),
        ("float b = tanh(1.0);", "tanh is unknown"),
        ("int b = 1.0;", "float is no int"),
    ] {
        let message = hlsl(&format!("{before}\nvoid f(uint u) {{ {body} }}")).unwrap_err();
        assert!(message.starts_with("a.glsl:5: "), "{body}: {message}");
        assert!(message.contains(cause), "{body}: {message}");
    }
    assert!(hlsl("layout(binding = 0) uniform B { mat4 m; };").unwrap_err().contains("a matrix in a block"));
    assert!(hlsl("void f() { if (true) {").is_err());
}
