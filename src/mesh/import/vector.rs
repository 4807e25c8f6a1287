//! Arithmetic on points.

pub type Vector = [f64; 3];

pub fn add(a: Vector, b: Vector) -> Vector {
    std::array::from_fn(|d| a[d] + b[d])
}

pub fn sub(a: Vector, b: Vector) -> Vector {
    std::array::from_fn(|d| a[d] - b[d])
}

pub fn scale(factor: f64, a: Vector) -> Vector {
    a.map(|component| factor * component)
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn max_norm(a: Vector) -> f64 {
    a[0].abs().max(a[1].abs()).max(a[2].abs())
}

/// The direction of `a`, if it has one.
pub fn unit(a: Vector) -> Option<Vector> {
    let length = a[0].hypot(a[1]).hypot(a[2]);
    length.is_normal().then(|| a.map(|component| component / length))
}

/// Turns `a` about the unit vector `axis`, by the right-hand rule (Rodrigues' formula).
pub fn rotate(a: Vector, axis: Vector, (sin, cos): (f64, f64)) -> Vector {
    let along = scale(dot(axis, a), axis);
    add(along, add(scale(cos, sub(a, along)), scale(sin, cross(axis, a))))
}
