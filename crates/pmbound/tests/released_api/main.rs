//! The public API of each release, item by item. A break stops this from compiling.
//!
//! The files beside this one hold release 73a57fb, and each later release has a folder. Change
//! nothing in them: a line that fails names what a released program would lose.
//! A function is pinned by coercion to a pointer, or by a wrapper where it is generic.

#![allow(dead_code, reason = "compiling is the test")]
#![allow(clippy::type_complexity, reason = "signatures are spelt out")]

#[macro_use]
mod signatures;

use signatures::Plain;

/// The type has these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {{
        fn check<T: $($bound +)+>() {}
        check::<$type>();
    }};
}

/// The function has this signature, and is `const`.
macro_rules! const_fn {
    ($($path:ident)::+($($name:ident: $type:ty),*) -> $output:ty) => {{
        const fn call($($name: $type),*) -> $output {
            $($path)::+($($name),*)
        }
        let _: fn($($type),*) -> $output = $($path)::+;
    }};
}

mod certificate;
mod completion;
mod facade;
mod flow;
mod io;
mod lagrangian;
#[cfg(feature = "mip")]
mod mip;
mod model;
mod release_89b0b1e;
mod search;

#[test]
fn lists_grow_only_at_their_end() {
    let objectives: Vec<_> = pmbound::Objective::ALL.iter().map(|one| one.name()).collect();
    let released = ["completion", "weighted-completion", "tardiness", "weighted-tardiness"];
    assert!(objectives.starts_with(&released), "{objectives:?}");

    let methods: Vec<_> = pmbound::Method::ALL.iter().map(|one| one.name()).collect();
    let released = "no-release no-release-subsets flow flow-refined flow-capped r-plus-p spt split \
        horn-mip horn-lp resort combo t-lp t-lag-mach t-lag-occ t-lag-ltd-occ t-mip flow-sharp \
        t-lag-steps auto";
    assert!(methods.starts_with(&released.split(' ').collect::<Vec<_>>()), "{methods:?}");
}
