// Checks the derivation of a VIPR file, and hands back what the file states. It knows nothing of graphs, and shares
// no code with what writes proofs.
//
// `Integer` is exact. It has + - * and comparisons, `floor_divide`, `greatest_divisor`, and `Integer::parse`, which
// takes digits with an optional minus sign.
#pragma once

#include <algorithm>
#include <memory>

#include "verify/vipr_statement.hpp"
#include "verify/vipr_words.hpp"

namespace ilpiso::verify {

template <class Integer>
class ViprChecker {
public:
    explicit ViprChecker(Words& words) : words_(words) {}

    // Throws Fault unless every step follows, and the last one is the file's claim.
    Statement check() {
        words_.expect("VER");
        if (const std::string_view version = words_.next(); version != "1.0" && version != "1.1")
            throw Fault("the version of VIPR is not 1.0 or 1.1");
        read_variables(), read_objective(), read_rows(), read_claim(), read_solutions(), read_steps();
        words_.expect_end();
        return std::move(statement_);
    }

private:
    struct Fraction {
        Integer top, bottom;
    };

    // Its terms and its side are all over one denominator. The sense is -1 for ≤, 0 for = and 1 for ≥.
    struct Constraint {
        std::vector<std::pair<int, Integer>> terms;  // By variable, and none is 0.
        Integer side = 0, denominator = 1;
        int sense = 0;
        std::vector<int> assumptions;  // Sorted.
        int last_use = -1;
    };

    void read_variables() {
        words_.expect("VAR");
        for (int left = words_.count(); left--;) statement_.variables.add(words_.next());
        is_integer_.resize(statement_.variables.size());
        sum_.resize(is_integer_.size(), Integer(0)), is_touched_.resize(is_integer_.size());
        words_.expect("INT");
        for (int left = words_.count(); left--;) is_integer_[variable()] = true;
    }

    void read_objective() {
        words_.expect("OBJ"), words_.expect("min");
        read_terms(objective_, {0, 1}, words_.count(), &statement_.objective);
    }

    void read_rows() {
        words_.expect("CON");
        const int rows = words_.count();
        if (words_.count() > rows) throw Fault("there are more bounds than rows");
        for (int left = rows; left--;) {
            statement_.rows.add(words_.next());
            const Constraint& row = *lines_.emplace_back(std::make_unique<Constraint>(read_constraint()));
            const auto sign = [&](const Integer& n) -> std::int8_t {
                return n == 0 ? 0 : n == row.denominator ? 1 : n + row.denominator == 0 ? -1 : Statement::other;
            };
            for (const auto& [column, factor] : row.terms)
                statement_.columns.push_back(column), statement_.factors.push_back(sign(factor));
            statement_.offsets.push_back(std::ssize(statement_.columns));
            statement_.senses.push_back(std::int8_t(row.sense)), statement_.sides.push_back(sign(row.side));
        }
    }

    void read_claim() {
        words_.expect("RTP");
        claim_.sense = 1, claim_.side = 1;
        if (const std::string_view kind = words_.next(); kind == "infeas")
            return;
        else if (kind != "range")
            throw Fault("the claim is neither infeas nor range");
        const Fraction least = fraction(statement_.least.emplace(words_.next()));
        if (statement_.most.emplace(words_.next()) != "inf") fraction(*statement_.most);
        claim_ = with_objective(least), claim_.sense = 1;
    }

    void read_solutions() {
        words_.expect("SOL");
        for (int left = words_.count(); left--;) {
            words_.next();
            Constraint point;
            read_terms(point, {0, 1}, words_.count(), &statement_.solutions.emplace_back());
        }
    }

    void read_steps() {
        words_.expect("DER");
        statement_.steps = words_.count();
        for (int step = 0; step < statement_.steps; ++step) {
            const std::string name(words_.next());
            try {
                read_step();
            } catch (const Fault& fault) {
                throw Fault("step " + name.substr(0, 40) + ": " + fault.what());
            }
        }
        if (!statement_.steps) throw Fault("there are no steps");
        if (!lines_.back()->assumptions.empty()) throw Fault("the last step rests on an assumption");
        if (!implies(*lines_.back(), claim_)) throw Fault("the last step is not what the file claims");
    }

    void read_step() {
        auto step = std::make_unique<Constraint>(read_constraint());
        words_.expect("{");
        used_.clear();
        if (const std::string rule(words_.next()); rule == "asm") {
            step->assumptions = {int(lines_.size())};
        } else if (rule == "uns") {
            unsplit(*step);
        } else if (rule == "lin" || rule == "rnd") {
            Constraint sum = combine();
            if (rule == "rnd") round(sum);
            if (!implies(sum, *step)) throw Fault("it does not follow from the sum of its premises");
            step->assumptions = std::move(sum.assumptions);
        } else {
            throw Fault("its rule is not asm, lin, rnd or uns");
        }
        words_.expect("}");
        step->last_use = words_.count(/*may_be_minus_one=*/true);
        for (int line : used_)
            if (lines_[line] && lines_[line]->last_use == std::ssize(lines_)) lines_[line].reset();
        lines_.push_back(std::move(step));
    }

    Constraint combine() {
        std::vector<std::pair<const Constraint*, Fraction>> premises;
        Constraint sum;
        for (int left = words_.count(); left--;) {
            const Constraint& line = premise();
            Fraction times = fraction(words_.next());
            const int sense = line.sense * ((times.top > 0) - (times.top < 0));
            if (sense * sum.sense < 0) throw Fault("it adds a ≤ to a ≥");
            if (sense) sum.sense = sense;
            times.bottom = times.bottom * line.denominator;
            sum.denominator = common_multiple(sum.denominator, times.bottom);
            sum.assumptions.insert(sum.assumptions.end(), line.assumptions.begin(), line.assumptions.end());
            premises.emplace_back(&line, std::move(times));
        }
        std::vector<int> touched;
        for (const auto& [line, times] : premises) {
            const Integer whole = times.top * floor_divide(sum.denominator, times.bottom);
            sum.side = sum.side + whole * line->side;
            for (const auto& [column, factor] : line->terms) {
                if (!std::exchange(is_touched_[column], true)) touched.push_back(column);
                sum_[column] = sum_[column] + whole * factor;
            }
        }
        for (int column : touched) {
            is_touched_[column] = false;
            if (sum_[column] != 0) sum.terms.emplace_back(column, std::exchange(sum_[column], Integer(0)));
        }
        sort_terms(sum), make_distinct(sum.assumptions);
        return sum;
    }

    void round(Constraint& sum) const {
        if (!has_whole_left_side(sum)) throw Fault("it rounds a sum that need not be a whole number");
        if (sum.sense == 0) return;
        const Integer towards = sum.sense < 0 ? sum.side : sum.side + sum.denominator - 1;
        sum.side = floor_divide(towards, sum.denominator) * sum.denominator;
    }

    // Two lines each imply the step, under the two halves a·x ≤ b and a·x ≥ b + 1 of a split.
    void unsplit(Constraint& step) {
        const Constraint* halves[2];
        for (const Constraint*& half : halves) {
            const Constraint& line = premise();
            half = &premise();
            if (!implies(line, step)) throw Fault("it does not follow in both halves of its split");
            std::ranges::remove_copy(line.assumptions, std::back_inserter(step.assumptions), used_.back());
        }
        make_distinct(step.assumptions);
        if (halves[0]->sense > 0) std::swap(halves[0], halves[1]);
        const Constraint &below = *halves[0], &above = *halves[1];
        if (below.sense >= 0 || above.sense <= 0 || !have_one_left_side(below, above) || !has_whole_left_side(below) ||
            !divides(below.denominator, below.side) ||
            (below.side + below.denominator) * above.denominator != above.side * below.denominator)
            throw Fault("its two assumptions do not cover every case");
    }

    static bool implies(const Constraint& a, const Constraint& b) {
        if (a.terms.empty() && ((a.sense >= 0 && a.side > 0) || (a.sense <= 0 && a.side < 0))) return true;
        if (!have_one_left_side(a, b) || (a.sense && a.sense != b.sense)) return false;
        const Integer ours = a.side * b.denominator, theirs = b.side * a.denominator;
        return b.sense < 0 ? ours <= theirs : b.sense > 0 ? ours >= theirs : ours == theirs;
    }

    static bool have_one_left_side(const Constraint& a, const Constraint& b) {
        return std::ranges::equal(a.terms, b.terms, [&](const auto& ours, const auto& theirs) {
            return ours.first == theirs.first && ours.second * b.denominator == theirs.second * a.denominator;
        });
    }

    bool has_whole_left_side(const Constraint& row) const {
        return std::ranges::all_of(row.terms, [&](const auto& term) {
            return is_integer_[term.first] && divides(row.denominator, term.second);
        });
    }

    const Constraint& premise() {
        const int line = words_.count(), now = int(lines_.size());
        if (line >= now) throw Fault("a premise is not an earlier line");
        if (!lines_[line] || (lines_[line]->last_use >= 0 && lines_[line]->last_use < now))
            throw Fault("a premise is past the last use that it declares");
        used_.push_back(line);
        return *lines_[line];
    }

    Constraint read_constraint() {
        const std::string_view letter = words_.next();
        if (letter != "L" && letter != "E" && letter != "G") throw Fault("a sense is not L, E or G");
        const int sense = (letter == "G") - (letter == "L");
        const Fraction side = fraction(words_.next());
        Constraint row;
        if (const std::string_view size = words_.next(); size == "OBJ")
            row = with_objective(side);
        else
            read_terms(row, side, Words::as_count(size), nullptr);
        row.sense = sense;
        return row;
    }

    Constraint with_objective(const Fraction& side) const {
        Constraint row = objective_;
        for (auto& term : row.terms) term.second = term.second * side.bottom;
        row.side = side.top * row.denominator, row.denominator = row.denominator * side.bottom;
        return row;
    }

    void read_terms(Constraint& row, const Fraction& side, int size, Statement::Values* as_written) {
        written_.clear(), row.denominator = side.bottom;
        while (size--) {
            const int column = variable();
            const std::string_view word = words_.next();
            row.denominator =
                common_multiple(row.denominator, written_.emplace_back(column, fraction(word)).second.bottom);
            if (as_written) as_written->emplace_back(column, word);
        }
        const auto scaled = [&](const Fraction& number) {
            return number.top * floor_divide(row.denominator, number.bottom);
        };
        row.side = scaled(side), row.terms.reserve(written_.size());
        for (const auto& [column, factor] : written_) row.terms.emplace_back(column, scaled(factor));
        sort_terms(row);
        for (std::size_t k = 1; k < row.terms.size(); ++k)
            if (row.terms[k].first == row.terms[k - 1].first) throw Fault("a variable is twice in one line");
        std::erase_if(row.terms, [](const auto& term) { return term.second == 0; });
    }

    int variable() {
        const int column = words_.count();
        if (column >= std::ssize(is_integer_)) throw Fault("there is no variable " + std::to_string(column));
        return column;
    }

    static Fraction fraction(std::string_view word) {
        const std::size_t stroke = word.find('/');
        const bool is_whole = stroke == word.npos;
        const std::string_view top = word.substr(0, stroke), bottom = is_whole ? "1" : word.substr(stroke + 1);
        if (!Words::is_digits(top.substr(top.starts_with('-'))) || !Words::is_digits(bottom))
            throw Fault("a number is neither whole nor a fraction");
        Fraction number{Integer::parse(top), is_whole ? Integer(1) : Integer::parse(bottom)};
        if (number.bottom == 0) throw Fault("a fraction is over 0");
        return number;
    }

    static Integer common_multiple(const Integer& a, const Integer& b) {
        return a == b || b == 1 ? a : a * floor_divide(b, greatest_divisor(a, b));
    }
    static bool divides(const Integer& a, const Integer& b) { return floor_divide(b, a) * a == b; }
    static void sort_terms(Constraint& row) {
        std::sort(row.terms.begin(), row.terms.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    }
    static void make_distinct(std::vector<int>& numbers) {
        std::sort(numbers.begin(), numbers.end());
        numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    }

    Words& words_;
    Statement statement_;
    Constraint objective_, claim_;
    std::vector<std::unique_ptr<Constraint>> lines_;  // Null after their last use.
    std::vector<std::uint8_t> is_integer_, is_touched_;
    std::vector<Integer> sum_;
    std::vector<std::pair<int, Fraction>> written_;
    std::vector<int> used_;  // The premises of the step at hand.
};

}  // namespace ilpiso::verify
