use typed_json_pointer::Fields;

#[derive(Fields)]
#[serde(into = "String")] //~ the JSON is that of another type
struct Converted {
    a: u8,
}

#[derive(Fields)]
struct Unknown {
    #[serde(flatten_keys)] //~ does not guess
    a: u8,
}

#[derive(Fields)]
struct Twice {
    a: u8,
    #[serde(rename = "a")]
    b: u8, //~ "a" is written twice
}

#[derive(Fields)]
struct Shifting(#[serde(skip_serializing_if = "Option::is_none")] Option<u8>, u8);

fn main() {
    typed_json_pointer::path!(Shifting, 1); //~ AtAnUncertainPosition
}
