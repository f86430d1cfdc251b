//! No method of the paper gives a wrong bound beyond the paper's model.

use pmbound::{Error, Limits, Method, Objective, bound, certificate::Certificate};
use pmbound_testkit::{
    Shape, linked_optimum, linked_shops, shop_optimum, small_instances, small_shops,
};

#[test]
fn each_method_bounds_the_optimum_or_names_what_it_does_not_cover() {
    let plain = small_instances(400, &[Shape::Short, Shape::Ready]).filter(|instance| {
        let near = |job: &pmbound::Job| job.due().abs() < 200;
        instance.latest_end() < 200 && instance.jobs().iter().all(near)
    });
    let new_objectives = Objective::EVERY[Objective::ALL.len()..]
        .iter()
        .copied()
        .filter(|objective| objective.is_sum())
        .cycle();
    let limits = Limits::none().with_iterations(200);
    let methods = Method::ALL.iter().filter(|m| m.is_built_in() && **m != Method::Auto);
    let shops = small_shops(400)
        .chain(plain.zip(new_objectives))
        .map(|case| (shop_optimum(&case.0, case.1), case));
    let linked = linked_shops(200).map(|case| (linked_optimum(&case.0, case.1), case));
    for (optimum, (instance, objective)) in shops.chain(linked) {
        let Some(optimum) = optimum else { continue };
        for &method in methods.clone().filter(|method| method.applies_to(objective)) {
            match bound(&instance, objective, method, &limits) {
                Ok(found) => {
                    let value = found.bound().value();
                    assert!(value <= optimum, "{method} {objective} {instance:?}");
                    if let Some(proof) = found.proof() {
                        let certificate = Certificate::new(&instance, objective, value, proof);
                        assert!(certificate.unwrap().check(&instance).unwrap() <= optimum);
                    }
                }
                Err(Error::Unsupported { method: name, feature }) => {
                    assert_eq!(name, method.name());
                    assert!(instance.features(objective).any(|used| used == feature));
                }
                // CBC cannot tell such costs apart, in any model.
                Err(Error::TooLarge { .. }) if method == Method::TMip => {
                    assert!(instance.jobs().iter().any(|job| job.weight() > 1000));
                }
                Err(error) => panic!("{method}: {error}"),
            }
        }
    }
}
