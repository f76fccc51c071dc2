#include "proofs/vipr_writer.hpp"

#include <charconv>

namespace ilpiso::proofs {
namespace {

constexpr std::size_t chunk_bytes = 1 << 20;

struct Spelling {
    const char* name;
    int subscripts;
};
constexpr Spelling spellings[] = {{"nonnegative", 0},      {"assignment", 1},    {"injectivity", 1},
                                  {"neighbourhood", 2},    {"non_adjacency", 2}, {"edge_image", 3},
                                  {"edge_injectivity", 3}, {"forbidden", 0}};  // In the order of Family.

Wide common_divisor(Wide a, Wide b) {
    while (b) a = std::exchange(b, a % b);
    return a < 0 ? -a : a;
}

}  // namespace

ViprWriter::ViprWriter(Draft& draft, int variables, bool keeps_all_variables, Meter& meter)
    : draft_(draft),
      variable_numbers_(variables, keeps_all_variables),
      last_users_(draft.lines(), no_line),
      line_numbers_(draft.lines() + 1, -1),  // The last is VIPR's mark for a line that is needed to the end.
      is_row_(draft.lines()) {
    last_users_.back() = draft.lines();
    draft.read(true, [&](Line line, const Record& record) {
        meter.spend(50 + 10 * std::ssize(record.premises));
        if (last_users_[line] == no_line) return;
        for (const Term& premise : record.premises)
            if (last_users_[premise.index] == no_line) last_users_[premise.index] = line;
        for (const Term& term : record.constraint.terms) variable_numbers_[term.index] = true;
        is_row_[line] = record.rule == Rule::row;
        ++(is_row_[line] ? rows_ : steps_);
        bounds_ += is_row_[line] && record.name.family == Family::nonnegative;
    });
    for (int variable = 0; variable < variables; ++variable)
        if (std::exchange(variable_numbers_[variable], int(variables_.size()))) variables_.push_back(variable);
    for (Line line = 0, row = 0; line < draft.lines(); ++line)
        if (is_row_[line]) line_numbers_[line] = row++;
}

void ViprWriter::write_rows(const Sink& sink, Meter& meter) { write(true, sink, meter); }

void ViprWriter::write_steps(int rows, const Sink& sink, Meter& meter) {
    for (Line line = 0; line < draft_.lines(); ++line)
        if (last_users_[line] != no_line && !is_row_[line]) line_numbers_[line] = rows++;
    write(false, sink, meter);
}

void ViprWriter::write(bool of_rows, const Sink& sink, Meter& meter) {
    draft_.read(false, [&](Line line, const Record& record) {
        const Constraint& constraint = record.constraint;
        meter.spend(50 + 20 * (std::ssize(constraint.terms) + std::ssize(record.premises)));
        if (last_users_[line] == no_line || of_rows != (record.rule == Rule::row)) return;
        of_rows ? put_row_name(record, line) : (text_ += 's', put(line_numbers_[line]));
        text_ += {' ', char(constraint.sense), ' '};
        put(constraint.side), text_ += ' ', put(std::ssize(constraint.terms));
        for (const Term& term : constraint.terms)
            text_ += ' ', put(variable_numbers_[term.index]), text_ += ' ', put(term.factor);
        if (!of_rows) put_reason(record, line);
        text_ += '\n';
        if (text_.size() >= chunk_bytes) sink(text_), text_.clear();
    });
    sink(text_), text_.clear();
}

// One row of a formulation may be stated with different terms left out, so each name ends in its number.
void ViprWriter::put_row_name(const Record& record, Line line) {
    const Spelling& spelling = spellings[int(record.name.family)];
    text_ += spelling.name;
    for (int k = 0; k < spelling.subscripts; ++k) text_ += k ? ',' : '[', put(record.name.subscripts[k]);
    text_ += spelling.subscripts ? "]#" : "#";
    put(line_numbers_[line]);
}

void ViprWriter::put_reason(const Record& record, Line line) {
    if (record.rule == Rule::combination) {
        const bool rounds = record.divisor != 1 && record.divisor != -1;
        text_ += rounds ? " { rnd " : " { lin ", put(std::ssize(record.premises));
        for (const auto& [premise, factor] : record.premises) {
            text_ += ' ', put(line_numbers_[premise]), text_ += ' ';
            // viprchk compares fractions as they are written, so they must be in lowest terms.
            const Wide common = rounds ? common_divisor(factor, record.divisor) : record.divisor;
            put(common == 1 ? factor : factor / common);
            if (common != record.divisor) text_ += '/', put(record.divisor / common);
        }
    } else {
        text_ += record.rule == Rule::assumption ? " { asm" : " { uns";
        for (const Term& premise : record.premises) text_ += ' ', put(line_numbers_[premise.index]);
    }
    text_ += " } ", put(line_numbers_[last_users_[line]]);
}

void ViprWriter::put(Wide number) {
    if (number != std::int64_t(number)) {
        const int last = int(number % 10);
        put(number / 10), text_ += char('0' + (last < 0 ? -last : last));
        return;
    }
    char digits[24];
    text_.append(digits, std::to_chars(digits, digits + sizeof digits, std::int64_t(number)).ptr - digits);
}

}  // namespace ilpiso::proofs
