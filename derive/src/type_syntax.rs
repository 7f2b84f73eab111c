//! What can be read off the spelling of a field's type. A macro cannot see through an alias.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Generics, PathArguments, Type};

use crate::model::is_named;

/// A map or a set, as far as its name shows.
pub struct KeyedCollection {
    pub is_map: bool,
    pub is_hashed: bool,
}

impl KeyedCollection {
    pub fn of(ty: &Type) -> Option<Self> {
        let names = ["HashMap", "IndexMap", "BTreeMap", "HashSet", "IndexSet", "BTreeSet"];
        let name = names.into_iter().find(|name| is_named(ungrouped(ty), name))?;
        Some(Self { is_map: name.ends_with("Map"), is_hashed: !name.starts_with("BTree") })
    }
}

/// The type without the parentheses, or the invisible group from a macro, around it.
pub fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        Type::Paren(paren) => ungrouped(&paren.elem),
        other => other,
    }
}

/// The arguments of a generic type, the elements of a tuple, or the element of an array. A constant
/// is `None`, lifetimes are left out, and a slice stands for its element, as in `Box<[T]>`.
pub fn arguments(ty: &Type) -> Vec<Option<&Type>> {
    match ungrouped(ty) {
        Type::Tuple(tuple) => tuple.elems.iter().map(Some).collect(),
        Type::Array(array) => vec![Some(&array.elem)],
        // It holds no value of its argument, which therefore needs no bound.
        ty if is_named(ty, "PhantomData") => Vec::new(),
        Type::Path(path) => match path.path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(list)) => {
                list.args.iter().filter_map(argument).collect()
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn argument(argument: &GenericArgument) -> Option<Option<&Type>> {
    match argument {
        GenericArgument::Lifetime(_) => None,
        GenericArgument::Type(Type::Slice(slice)) => Some(Some(&slice.elem)),
        GenericArgument::Type(ty) => Some(Some(ty)),
        _ => Some(None),
    }
}

/// The type itself, and all its [`arguments`] at any depth.
pub fn nested_types(ty: &Type) -> Vec<&Type> {
    let below = arguments(ty).into_iter().flatten().flat_map(nested_types);
    [ungrouped(ty)].into_iter().chain(below).collect()
}

/// The type parameter that `ty` is, if it is one.
pub fn as_parameter<'g>(ty: &Type, generics: &'g Generics) -> Option<&'g Ident> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    let name = path.path.get_ident().filter(|_| path.qself.is_none())?;
    generics.type_params().map(|parameter| &parameter.ident).find(|parameter| *parameter == name)
}

/// Whether `ty` is an associated type of a parameter, such as `T::Item`.
pub fn is_projection(ty: &Type, generics: &Generics) -> bool {
    let Type::Path(path) = ungrouped(ty) else { return false };
    let is_parameter =
        |name: &Ident| generics.type_params().any(|parameter| parameter.ident == *name);
    match &path.qself {
        Some(qself) => as_parameter(&qself.ty, generics).is_some(),
        None => path.path.segments.len() > 1 && is_parameter(&path.path.segments[0].ident),
    }
}

/// Whether an argument can be named as a type. The `N` of `ArrayVec<u8, N>` parses as one too, and
/// only the naming convention shows that it is a constant.
pub fn is_surely_a_type(ty: &Type, generics: &Generics) -> bool {
    match ungrouped(ty) {
        Type::Path(path) => path.path.segments.last().is_some_and(|last| {
            let is_constant =
                generics.const_params().any(|parameter| parameter.ident == last.ident);
            let has_lower_case = last.ident.to_string().contains(char::is_lowercase);
            !is_constant && (has_lower_case || !last.arguments.is_none() || last.ident == "Self")
        }),
        Type::Tuple(_) | Type::Array(_) => true,
        _ => false,
    }
}

/// `tokens` with `'static` for each lifetime parameter of `generics`.
pub fn with_static_lifetimes(tokens: impl ToTokens, generics: &Generics) -> TokenStream {
    let mut follows_apostrophe = false;
    let rewrite = |token: TokenTree| {
        let is_lifetime = std::mem::replace(
            &mut follows_apostrophe,
            matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\''),
        );
        match token {
            TokenTree::Ident(name)
                if is_lifetime && generics.lifetimes().any(|it| it.lifetime.ident == name) =>
            {
                Ident::new("static", name.span()).into()
            }
            TokenTree::Group(group) => {
                let mut rewritten =
                    Group::new(group.delimiter(), with_static_lifetimes(group.stream(), generics));
                rewritten.set_span(group.span());
                rewritten.into()
            }
            other => other,
        }
    };
    tokens.into_token_stream().into_iter().map(rewrite).collect()
}
