//! The types that `build.rs` generates from `schema/order.yaml`.

// Lints are for code that people write.
#![allow(clippy::all)]

include!(concat!(env!("OUT_DIR"), "/types.rs"));

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::{Order, Status};

    fn instance() -> Value {
        json!({
            "customer": {"name": "Ada", "address": {"city": "London"}},
            "shipTo": {"city": "Paris"},
            "lines": [{"sku": "tea", "quantity": 2}],
            "giftSku": "cup",
            "status": "paid",
            "replaces": {"shipTo": {"city": "Rome"}, "status": "open"},
        })
    }

    #[test]
    fn an_instance_decodes_and_encodes_again() {
        let order: Order = serde_json::from_value(instance()).unwrap();
        assert_eq!((&*order.ship_to.city, order.lines[0].quantity), ("Paris", 2));
        assert_eq!(order.status, Status::Paid);
        assert_eq!(serde_json::to_value(order).unwrap(), instance());
    }

    #[test]
    fn the_targets_of_deep_pointers_keep_their_constraints() {
        for (member, wrong) in
            [("shipTo", json!({})), ("giftSku", json!(1)), ("status", json!("lost"))]
        {
            let mut instance = instance();
            instance[member] = wrong;
            assert!(serde_json::from_value::<Order>(instance).is_err(), "{member}");
        }
    }
}
