use crate::support::Folder;

#[test]
fn a_patch_of_the_deepest_value_can_be_applied() {
    let deep = format!("{}{}", "[".repeat(127), "]".repeat(127));
    let folder = Folder::with(&[("old", "1"), ("new", &deep)]);
    folder.write("patch", folder.ok("diff old new"));
    assert_eq!(folder.ok("patch -c patch old"), deep);
}
