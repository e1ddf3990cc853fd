//! Smaller forms of any Rust file, made on syn's tree and so knowing nothing of types.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, parse_quote};

use super::with_file;

/// The variations of `source` with these numbers, and how many it has in all. Each lacks one
/// thing or has one thing simplified, and the outer things come first.
pub fn variations(source: &str, numbers: Range<usize>) -> (Vec<String>, usize) {
    let made = with_file(source, |file| {
        let vary = |wanted: usize| {
            let (mut copy, mut editor) = (file.clone(), Editor { wanted, offered: 0 });
            editor.visit_file_mut(&mut copy);
            (copy, editor.offered)
        };
        let (_, total) = vary(usize::MAX);
        (
            (numbers.start..numbers.end.min(total))
                .map(|number| vary(number).0.into_token_stream().to_string())
                .collect(),
            total,
        )
    });
    made.ok().and_then(Result::ok).unwrap_or_default()
}

/// A measure of size that layout and comments do not affect.
pub fn token_count(source: &str) -> usize {
    fn count(tokens: TokenStream) -> usize {
        tokens
            .into_iter()
            .map(
                |token| {
                    if let TokenTree::Group(group) = token { 2 + count(group.stream()) } else { 1 }
                },
            )
            .sum()
    }
    with_file(source, |file| count(file.into_token_stream()))
        .ok()
        .and_then(Result::ok)
        .unwrap_or(usize::MAX)
}

/// Counts the changes that it could make, and makes the one that is wanted.
struct Editor {
    wanted: usize,
    offered: usize,
}

impl Editor {
    /// Which of the next `count` changes is the wanted one, if any is.
    fn choose(&mut self, count: usize) -> Option<usize> {
        self.offered += count;
        self.wanted.checked_sub(self.offered - count).filter(|index| *index < count)
    }

    /// Removes a half, a quarter and so on, down to one element.
    fn thin<T>(&mut self, list: &mut Vec<T>) {
        let lengths = std::iter::successors(Some(list.len()), |length| {
            (*length > 1).then(|| length.div_ceil(2))
        });
        let runs: Vec<Range<usize>> = lengths
            .filter(|length| *length > 0)
            .flat_map(|length| {
                (0..list.len()).step_by(length).rev().map(move |start| start..start + length)
            })
            .collect();
        if let Some(run) = self.choose(runs.len()).map(|index| &runs[index]) {
            list.drain(run.start..run.end.min(list.len()));
        }
    }

    fn thin_separated<T, P: Default>(&mut self, list: &mut Punctuated<T, P>) {
        if let Some(removed) = self.choose(list.len()) {
            *list = std::mem::take(list)
                .into_iter()
                .enumerate()
                .filter(|(index, _)| *index != removed)
                .map(|(_, kept)| kept)
                .collect();
        }
    }
}

/// The outermost expressions inside a node.
#[derive(Default)]
struct Operands(Vec<Expr>);

impl VisitMut for Operands {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.0.push(expr.clone());
    }
}

macro_rules! lists {
    ($($visit:ident($node:ident): $($thin:ident $list:ident),*;)*) => {$(
        fn $visit(&mut self, node: &mut syn::$node) {
            $(self.$thin(&mut node.$list);)*
            visit_mut::$visit(self, node);
        }
    )*};
}

impl VisitMut for Editor {
    lists! {
        visit_file_mut(File): thin items, thin attrs;
        visit_item_fn_mut(ItemFn): thin attrs;
        visit_item_struct_mut(ItemStruct): thin attrs;
        visit_item_enum_mut(ItemEnum): thin attrs, thin_separated variants;
        visit_item_impl_mut(ItemImpl): thin items;
        visit_item_trait_mut(ItemTrait): thin items, thin_separated supertraits;
        visit_fields_named_mut(FieldsNamed): thin_separated named;
        visit_fields_unnamed_mut(FieldsUnnamed): thin_separated unnamed;
        visit_signature_mut(Signature): thin_separated inputs;
        visit_generics_mut(Generics): thin_separated params;
        visit_type_param_mut(TypeParam): thin_separated bounds;
        visit_where_clause_mut(WhereClause): thin_separated predicates;
        visit_expr_match_mut(ExprMatch): thin arms;
        visit_expr_call_mut(ExprCall): thin_separated args;
        visit_expr_method_call_mut(ExprMethodCall): thin_separated args;
        visit_expr_array_mut(ExprArray): thin_separated elems;
        visit_expr_tuple_mut(ExprTuple): thin_separated elems;
        visit_expr_struct_mut(ExprStruct): thin_separated fields;
    }

    fn visit_item_mod_mut(&mut self, module: &mut syn::ItemMod) {
        module.content.iter_mut().for_each(|(_, items)| self.thin(items));
        visit_mut::visit_item_mod_mut(self, module);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.thin(&mut block.stmts);
        if self.choose(1).is_some() {
            *block = parse_quote!({ loop {} });
        } else if let Some(index) = self.choose(block.stmts.len())
            && let syn::Stmt::Expr(Expr::Block(inner), _) = block.stmts[index].clone()
        {
            block.stmts.splice(index..=index, inner.block.stmts);
        }
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let mut operands: Operands = Operands::default();
        visit_mut::visit_expr_mut(&mut operands, expr);
        operands.0.extend([parse_quote!(0), parse_quote!(loop {})]);
        match self.choose(operands.0.len()) {
            Some(index) => *expr = operands.0.swap_remove(index),
            None => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        arm.guard.take_if(|_| self.choose(1).is_some());
        // A body that stops being a block needs one.
        arm.comma.get_or_insert_default();
        visit_mut::visit_arm_mut(self, arm);
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        match (self.choose(2), &*pattern) {
            (Some(0), _) => *pattern = parse_quote!(_),
            (Some(_), syn::Pat::Type(typed)) => *pattern = (*typed.pat).clone(),
            _ => visit_mut::visit_pat_mut(self, pattern),
        }
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        if self.choose(1).is_some() {
            *ty = parse_quote!(i32)
        } else {
            visit_mut::visit_type_mut(self, ty)
        }
    }

    fn visit_return_type_mut(&mut self, result: &mut syn::ReturnType) {
        if self.choose(1).is_some() {
            *result = syn::ReturnType::Default
        } else {
            visit_mut::visit_return_type_mut(self, result)
        }
    }

    fn visit_visibility_mut(&mut self, visibility: &mut syn::Visibility) {
        if self.choose(1).is_some() {
            *visibility = syn::Visibility::Inherited;
        }
    }
}
