#include "proofs/draft.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace ilpiso::proofs {
namespace {

constexpr std::size_t block_bytes = 1 << 18;
constexpr std::int64_t most_remembered_bytes = 1 << 27, bytes_an_entry = 80;
constexpr int most_lines = std::numeric_limits<Line>::max() - 16;

using Unsigned = unsigned __int128;

// A number is packed seven bits to a byte, with its sign in the lowest bit.
Wide unpack(const char*& at) {
    Unsigned bits = 0;
    for (int shift = 0;; shift += 7) {
        bits |= Unsigned(*at & 127) << shift;
        if (!(*at++ & 128)) return bits & 1 ? ~Wide(bits >> 1) : Wide(bits >> 1);
    }
}

void unpack(const char*& at, Terms& terms) {
    terms.resize(std::size_t(unpack(at)));
    for (Term& term : terms) term = {int(unpack(at)), unpack(at)};
}

void unpack(const char*& at, Record& record) {
    record.rule = Rule(*at++);
    record.constraint.sense = Sense(*at++);
    record.constraint.side = unpack(at);
    unpack(at, record.constraint.terms);
    record.premises.clear();
    if (record.rule == Rule::row) {
        record.name.family = Family(*at++);
        for (int& subscript : record.name.subscripts) subscript = int(unpack(at));
    } else if (record.rule != Rule::assumption) {
        unpack(at, record.premises);
        record.divisor = unpack(at);
    }
}

void merge_repeats(Terms& terms) {
    std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return a.index < b.index; });
    for (std::size_t k = 1; k < terms.size(); ++k)
        if (terms[k].index == terms[k - 1].index) terms[k].factor += std::exchange(terms[k - 1].factor, 0);
    std::erase_if(terms, [](const Term& term) { return term.factor == 0; });
}

}  // namespace

Line Draft::state(RowName name, const Constraint& row) {
    const std::size_t start = buffer_.size();
    pack(Rule::row, row);
    buffer_ += char(name.family);
    for (int subscript : name.subscripts) pack(subscript);
    if (remembered_ > most_remembered_bytes) stated_.clear(), remembered_ = 0;
    const auto [known, is_new] = stated_.try_emplace(buffer_.substr(start), lines_);
    if (!is_new) return buffer_.resize(start), known->second;
    remembered_ += bytes_an_entry + std::ssize(known->first);
    return end_record();
}

Line Draft::assume(const Constraint& assumption) {
    pack(Rule::assumption, assumption);
    return end_record();
}

Line Draft::combine(const Constraint& result, Terms premises, Wide divisor) {
    merge_repeats(premises);
    pack(Rule::combination, result), pack(premises), pack(divisor);
    return end_record();
}

Line Draft::conclude(const Constraint& other, Line contradicted, Line assumption) {
    const Line second = assume(other);
    pack(Rule::unsplit, other), pack({{contradicted, 1}, {assumption, 1}, {second, 1}, {second, 1}}), pack(1);
    return end_record();
}

void Draft::clear() {
    stored_ = remembered_ = lines_ = first_buffered_ = 0;
    buffer_.clear(), blocks_.clear(), stated_.clear();
}

void Draft::read(bool backwards, const std::function<void(Line, const Record&)>& visit) {
    Record record;
    std::vector<const char*> starts;
    for (std::size_t turn = 0; turn <= blocks_.size(); ++turn) {
        const std::size_t k = backwards ? blocks_.size() - turn : turn;
        const bool is_stored = k < blocks_.size();
        const std::string bytes = is_stored ? storage_.read(blocks_[k].offset, blocks_[k].size) : buffer_;
        Line line = is_stored ? blocks_[k].first : first_buffered_;
        for (const char* at = bytes.data(); at < bytes.data() + bytes.size(); ++line) {
            if (backwards) starts.push_back(at);
            unpack(at, record);
            if (!backwards) visit(line, record);
        }
        for (; !starts.empty(); starts.pop_back()) unpack(starts.back(), record), visit(--line, record);
    }
}

void Draft::pack(Rule rule, const Constraint& constraint) {
    buffer_ += char(rule), buffer_ += char(constraint.sense);
    pack(constraint.side), pack(constraint.terms);
}

void Draft::pack(const Terms& terms) {
    pack(std::ssize(terms));
    for (const Term& term : terms) pack(term.index), pack(term.factor);
}

void Draft::pack(Wide number) {
    Unsigned bits = number < 0 ? Unsigned(~number) << 1 | 1 : Unsigned(number) << 1;
    for (; bits > 127; bits >>= 7) buffer_ += char(bits | 128);
    buffer_ += char(bits);
}

Line Draft::end_record() {
    if (bytes() > limit_ || lines_ == most_lines) throw TooLarge();
    if (buffer_.size() >= block_bytes) {
        storage_.write(stored_, buffer_);
        blocks_.push_back({stored_, std::ssize(buffer_), std::exchange(first_buffered_, lines_ + 1)});
        stored_ += std::ssize(buffer_);
        buffer_.clear();
    }
    return lines_++;
}

}  // namespace ilpiso::proofs
