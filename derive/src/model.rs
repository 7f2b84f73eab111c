//! Where serde puts each field and variant, checked for what cannot be followed.

use std::collections::HashSet;

use syn::ext::IdentExt;
use syn::{Data, DataEnum, DeriveInput, Error, Field, Fields, Ident, Result, Type};

use crate::attributes::Attributes;
use crate::case::Case;

pub struct Model<'a> {
    pub attributes: Attributes,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Struct(Vec<Member<'a>>),
    Enum(Vec<Variant<'a>>),
}

pub struct Member<'a> {
    pub field: &'a Field,
    pub attributes: Attributes,
    /// The name that serde writes, or would write if it did not skip the field. `None` in a tuple.
    pub name: Option<String>,
    /// The names that do not stand for it in the JSON that serde writes: its aliases, the name that it
    /// is read by if that differs, and its own if it is skipped.
    pub other_names: Vec<String>,
    pub step: Step,
}

pub struct Variant<'a> {
    pub ident: &'a Ident,
    pub attributes: Attributes,
    /// The name that serde gives it.
    pub name: String,
    /// Its name, if the variant is serialized as just that string.
    pub as_string: Option<String>,
    pub step: Step,
    pub members: Vec<Member<'a>>,
}

/// What a path does to get to a field or a variant.
pub enum Step {
    /// A field with this serialized name.
    Named(String, Parent),
    /// A named `Option` whose default need not be `None`.
    Defaulted(String, Parent),
    /// A position in a tuple, or the member that holds a variant's content.
    Slot(String),
    /// No token, because the value is serialized in place of its owner, as a newtype's content is.
    Through,
    /// No token, because the field is flattened into its owner's object.
    Inline,
    /// No token, because the variant is internally tagged and shares an object with its tag.
    BesideTag,
    /// As `Through`, for a newtype's `Option`. If that is missing, serde fails rather than give `None`.
    Wrapped,
    /// No path leads here.
    Blocked(Obstacle),
}

/// The object that a named field is in.
#[derive(Clone, Copy)]
pub enum Parent {
    Plain,
    /// An empty object would lack the tag, or could be any variant.
    Tagged,
}

#[derive(Clone, Copy)]
pub enum Obstacle {
    Skipped,
    Empty,
    OwnFunction,
    UncertainPosition,
}

impl<'a> Model<'a> {
    pub fn of(input: &'a DeriveInput) -> Result<Self> {
        let attributes = Attributes::parse(&input.attrs)?;
        let body = match &input.data {
            Data::Struct(data) => {
                let parent = if attributes.tag.is_some() { Parent::Tagged } else { Parent::Plain };
                let mut members = members(
                    &data.fields,
                    [attributes.rename_all, attributes.read_names.rename_all],
                    parent,
                )?;
                if attributes.transparent {
                    make_transparent(&mut members);
                } else if let [content @ Member { name: None, .. }] = &mut *members {
                    // serde writes and reads the content of a newtype struct even if it is skipped.
                    (content.attributes.skip, content.attributes.is_unread) = (false, false);
                    let is_option = is_named(&content.field.ty, "Option");
                    content.step = if is_option { Step::Wrapped } else { Step::Through };
                }
                check_names(&members, attributes.tag.as_deref())?;
                Body::Struct(members)
            }
            Data::Enum(data) => Body::Enum(variants(data, &attributes)?),
            Data::Union(data) => {
                return Err(Error::new_spanned(data.union_token, "a union has no JSON form"));
            }
        };
        Ok(Self { attributes, body })
    }
}

/// `cases` are the rules of `rename_all` for serializing and for deserializing.
fn members<'a>(
    fields: &'a Fields,
    cases: [Option<Case>; 2],
    parent: Parent,
) -> Result<Vec<Member<'a>>> {
    // The next tuple field's position, which is unknown after a field that may be left out.
    let mut position = Some(0);
    let member = |field: &'a Field| {
        let attributes = Attributes::parse(&field.attrs)?;
        let name_by = |rename: &Option<String>, case: Option<Case>| {
            let own = field.ident.as_ref()?.unraw().to_string();
            rename.clone().or_else(|| Some(case?.of_field(&own))).or(Some(own))
        };
        let name = name_by(&attributes.rename, cases[0]);
        let read_name = name_by(&attributes.read_names.rename, cases[1]);
        let mut other_names = attributes.read_names.aliases.clone();
        other_names.extend(read_name.filter(|read| Some(read) != name.as_ref()));
        other_names.extend(name.clone().filter(|_| attributes.skip));
        let step = match (name.clone(), position) {
            _ if attributes.skip => Step::Blocked(Obstacle::Skipped),
            _ if attributes.flatten && attributes.has_own_serializer() => {
                Step::Blocked(Obstacle::OwnFunction)
            }
            _ if attributes.flatten => Step::Inline,
            (Some(name), _) => {
                if attributes.default_function.is_some() && is_named(&field.ty, "Option") {
                    Step::Defaulted(name, parent)
                } else {
                    Step::Named(name, parent)
                }
            }
            (None, _) if fields.len() == 1 => Step::Through,
            (None, None) => Step::Blocked(Obstacle::UncertainPosition),
            (None, Some(index)) => {
                position = attributes.skip_if.is_none().then_some(index + 1);
                // If it is left out, the next element takes its position.
                let is_last = fields.iter().last().is_some_and(|last| std::ptr::eq(last, field));
                if position.is_some() || is_last {
                    Step::Slot(index.to_string())
                } else {
                    Step::Blocked(Obstacle::UncertainPosition)
                }
            }
        };
        Ok(Member { field, attributes, name, other_names, step })
    };
    fields.iter().map(member).collect()
}

/// Whether the last segment of the type's path is `name`. A macro cannot see through an alias.
pub fn is_named(ty: &Type, name: &str) -> bool {
    matches!(ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == name))
}

/// serde writes the one field that is neither skipped nor a `PhantomData`.
fn make_transparent(members: &mut [Member<'_>]) {
    for member in members {
        let is_phantom = is_named(&member.field.ty, "PhantomData");
        member.step = if member.attributes.skip || is_phantom {
            Step::Blocked(Obstacle::Skipped)
        } else {
            Step::Through
        };
    }
}

fn variants<'a>(data: &'a DataEnum, outer: &Attributes) -> Result<Vec<Variant<'a>>> {
    let variant = |variant: &'a syn::Variant| {
        let attributes = Attributes::parse(&variant.attrs)?;
        let name = variant.ident.unraw().to_string();
        let name = attributes
            .rename
            .clone()
            .or_else(|| Some(outer.rename_all?.of_variant(&name)))
            .unwrap_or(name);
        let members = members(
            &variant.fields,
            [
                attributes.rename_all.or(outer.rename_all_fields),
                attributes.read_names.rename_all.or(outer.read_names.rename_all_fields),
            ],
            Parent::Tagged,
        )?;
        let is_untagged = outer.untagged || attributes.untagged;
        let step = match (&outer.tag, &outer.content) {
            _ if attributes.skip => Step::Blocked(Obstacle::Skipped),
            _ if attributes.has_own_serializer() => Step::Blocked(Obstacle::OwnFunction),
            _ if members.is_empty() => Step::Blocked(Obstacle::Empty),
            _ if is_untagged => Step::Through,
            (None, _) => Step::Slot(name.clone()),
            (Some(_), None) => Step::BesideTag,
            (Some(_), Some(content)) => Step::Slot(content.clone()),
        };
        check_names(&members, outer.tag.as_deref().filter(|_| matches!(step, Step::BesideTag)))?;
        let is_string =
            matches!((&variant.fields, &step), (Fields::Unit, Step::Blocked(Obstacle::Empty)));
        let as_string = (is_string && !is_untagged && outer.tag.is_none()).then(|| name.clone());
        Ok(Variant { ident: &variant.ident, attributes, name, as_string, step, members })
    };
    data.variants.iter().map(variant).collect()
}

fn check_names(members: &[Member<'_>], tag: Option<&str>) -> Result<()> {
    let mut taken = HashSet::<&str>::from_iter(tag);
    members.iter().try_for_each(|member| match &member.step {
        Step::Named(name, _) | Step::Defaulted(name, _) if !taken.insert(name) => {
            Err(Error::new_spanned(
                &member.field.ident,
                format!("{name:?} is written twice, so a path could not tell the two apart"),
            ))
        }
        _ => Ok(()),
    })
}
