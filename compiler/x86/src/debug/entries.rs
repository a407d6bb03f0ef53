//! The entries of functions, scopes, inlined calls and variables.

use gimli::constants as dwarf;
use gimli::write::{AttributeValue, Expression, UnitEntryId};
use lathe_ir::debug::{Function, Home, Variable};
use lathe_source::Span;
use rustc_hash::FxHashMap;

use super::lines::Regions;
use super::{Places, Writer, address};
use crate::data::symbol;

const DECLARATION: [gimli::DwAt; 2] = [dwarf::DW_AT_decl_file, dwarf::DW_AT_decl_line];

impl Writer<'_> {
    fn set_place(&mut self, entry: UnitEntryId, names: [gimli::DwAt; 2], span: Span) {
        if let Some((file, line)) = self.subject.sources.file_and_line(span) {
            let numbers = [self.file_number(file), line];
            names
                .into_iter()
                .zip(numbers)
                .for_each(|(name, number)| self.set(entry, name, AttributeValue::Udata(number.into())));
        }
    }

    fn add_heading(&mut self, function: &Function) -> UnitEntryId {
        let entry = self.dwarf.unit.add(self.dwarf.unit.root(), dwarf::DW_TAG_subprogram);
        self.set_text(entry, dwarf::DW_AT_name, &function.name);
        self.set_place(entry, DECLARATION, function.span);
        self.set_type(entry, function.signature.result);
        self.set_flag(entry, dwarf::DW_AT_prototyped, function.signature.is_prototyped);
        self.set_flag(entry, dwarf::DW_AT_external, !self.subject.symbols[function.symbol].is_local());
        entry
    }

    pub(super) fn add_entries(&mut self, function: &Function, places: &Places, regions: &Regions) {
        let (own, mut entries) = (function.scopes.len() - 1, vec![None; regions.runs.len()]);
        let offsets: FxHashMap<Span, i32> = places.variables.iter().copied().collect();
        // A scope ends after those within it, and an inlined call comes before those within it.
        for region in (0..=own).rev().chain(own + 1..entries.len()).filter(|&region| !regions.runs[region].is_empty()) {
            let parent = regions.parents[region].and_then(|parent| entries[parent]);
            let entry = match (parent, region.checked_sub(own + 1).map(|call| places.inlined.calls[call])) {
                (None, _) => self.add_heading(function),
                (Some(parent), None) => self.dwarf.unit.add(parent, dwarf::DW_TAG_lexical_block),
                (Some(parent), Some(call)) => {
                    let entry = self.dwarf.unit.add(parent, dwarf::DW_TAG_inlined_subroutine);
                    if let Some(origin) = self.abstract_function(call.callee) {
                        self.set(entry, dwarf::DW_AT_abstract_origin, AttributeValue::UnitRef(origin));
                    }
                    self.set_place(entry, [dwarf::DW_AT_call_file, dwarf::DW_AT_call_line], call.site.span);
                    entry
                }
            };
            entries[region] = Some(entry);
            self.set_code(entry, &regions.runs[region]);
            for variable in function.scopes.get(region).into_iter().flat_map(|scope| &scope.variables) {
                self.add_variable(entry, variable, offsets.get(&variable.span).copied());
            }
        }
        if let Some(entry) = entries[own] {
            let mut base = Expression::new();
            base.op(dwarf::DW_OP_call_frame_cfa);
            self.set(entry, dwarf::DW_AT_frame_base, AttributeValue::Exprloc(base));
            if function.signature.is_variadic {
                self.dwarf.unit.add(entry, dwarf::DW_TAG_unspecified_parameters);
            }
        }
    }

    fn abstract_function(&mut self, symbol: lathe_ir::SymbolId) -> Option<UnitEntryId> {
        if !self.abstract_functions.contains_key(&symbol) {
            let entry = self.add_heading(self.functions.get(&symbol)?);
            self.set(entry, dwarf::DW_AT_inline, AttributeValue::Inline(dwarf::DW_INL_inlined));
            self.abstract_functions.insert(symbol, entry);
        }
        self.abstract_functions.get(&symbol).copied()
    }

    /// With no location, a debugger says that the variable is optimised out.
    pub(super) fn add_variable(&mut self, parent: UnitEntryId, variable: &Variable, offset: Option<i32>) {
        let tag =
            if variable.home == Home::Parameter { dwarf::DW_TAG_formal_parameter } else { dwarf::DW_TAG_variable };
        let (entry, mut location) = (self.dwarf.unit.add(parent, tag), Expression::new());
        self.set_text(entry, dwarf::DW_AT_name, &variable.name);
        self.set_place(entry, DECLARATION, variable.span);
        self.set_type(entry, variable.ty);
        if let Home::Static(id) | Home::Thread(id) = variable.home {
            self.set_flag(entry, dwarf::DW_AT_external, !self.subject.symbols[id].is_local());
        }
        match (variable.home, offset) {
            (Home::Static(id), _) if self.defined.contains(&id) => location.op_addr(address(symbol(id))),
            (Home::Parameter | Home::Automatic, Some(offset)) => location.op_fbreg(offset.into()),
            // A debugger finds an external thread variable by its symbol.
            (Home::Thread(id), _) => {
                return self.set_flag(entry, dwarf::DW_AT_declaration, !self.subject.symbols[id].is_local());
            }
            _ => return,
        }
        self.set(entry, dwarf::DW_AT_location, AttributeValue::Exprloc(location));
    }
}
