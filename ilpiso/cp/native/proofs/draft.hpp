// A proof while it is being found: its rows and steps, packed into a file in the order of their making.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace ilpiso::proofs {

using Wide = __int128;
using Line = int;  // The number of a row or a step.
constexpr Line no_line = -1;

// A multiple of a variable, or of an earlier line.
struct Term {
    int index;
    Wide factor;
};
using Terms = std::vector<Term>;

enum class Sense : char { at_most = 'L', equal = 'E', at_least = 'G' };

struct Constraint {
    Terms terms;
    Sense sense;
    Wide side;
};

inline const Constraint contradiction{{}, Sense::at_most, -1};
inline Constraint is_one(int variable) { return {{{variable, 1}}, Sense::at_least, 1}; }
inline Constraint is_zero(int variable) { return {{{variable, 1}}, Sense::at_most, 0}; }

enum class Family {
    nonnegative,
    assignment,
    injectivity,
    neighbourhood,
    non_adjacency,
    edge_image,
    edge_injectivity,
    forbidden
};

struct RowName {
    Family family;
    std::array<int, 3> subscripts;  // As many count as the family has.
};

enum class Rule { row, assumption, combination, unsplit };

struct Record {
    Rule rule;
    Constraint constraint;
    RowName name;    // Of a row.
    Terms premises;  // Of a combination, or the four lines of an unsplit.
    Wide divisor;    // Of a combination's multipliers. The sum is rounded unless this is 1 or -1.
};

// A file of the caller's.
struct Storage {
    std::function<void(std::int64_t offset, std::string_view bytes)> write;
    std::function<std::string(std::int64_t offset, std::int64_t size)> read;
};

struct TooLarge : std::exception {};

// The claim is false: the search has met a mapping that should not exist.
struct Counterexample : std::exception {};

class Draft {
public:
    // Growing past `limit` bytes throws TooLarge.
    Draft(Storage storage, std::int64_t limit) : storage_(std::move(storage)), limit_(limit) {}

    // A row that was stated lately keeps its line.
    Line state(RowName name, const Constraint& row);
    Line assume(const Constraint& assumption);
    // The premises may repeat.
    Line combine(const Constraint& result, Terms premises, Wide divisor = 1);
    // Derives `other`, the negation of an assumption that has led to a contradiction.
    Line conclude(const Constraint& other, Line contradicted, Line assumption);

    void clear();
    int lines() const { return lines_; }
    std::int64_t bytes() const { return stored_ + std::ssize(buffer_); }

    // Visits every record with its line.
    void read(bool backwards, const std::function<void(Line, const Record&)>& visit);

private:
    struct Block {
        std::int64_t offset, size;
        Line first;
    };

    void pack(Rule rule, const Constraint& constraint);
    void pack(const Terms& terms);
    void pack(Wide number);
    Line end_record();

    Storage storage_;
    std::int64_t limit_, stored_ = 0, remembered_ = 0;
    int lines_ = 0;
    Line first_buffered_ = 0;
    std::string buffer_;
    std::vector<Block> blocks_;
    std::unordered_map<std::string, Line> stated_;
};

}  // namespace ilpiso::proofs
