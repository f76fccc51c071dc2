// The words of a VIPR file, read as it streams in.
#pragma once

#include <algorithm>
#include <charconv>
#include <functional>
#include <stdexcept>
#include <string>

namespace ilpiso::verify {

// The file is not a valid proof.
struct Fault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Words {
public:
    // `read` gives the next bytes, and none at the end.
    explicit Words(std::function<std::string()> read) : read_(std::move(read)) {}

    // The word is valid until the next call.
    std::string_view next() {
        const std::string_view word = next_or_nothing();
        if (word.empty()) throw Fault("the file ends too soon");
        return word;
    }

    void expect(std::string_view word) {
        if (next() != word) throw Fault(std::string(word) + " is missing from its place");
    }

    void expect_end() {
        if (!next_or_nothing().empty()) throw Fault("there is more after the last step");
    }

    int count(bool may_be_minus_one = false) {
        const std::string_view word = next();
        return may_be_minus_one && word == "-1" ? -1 : as_count(word);
    }

    static int as_count(std::string_view word) {
        int number = 0;
        if (!is_digits(word) || std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc())
            throw Fault("a count or an index is not a whole number from 0 to 2147483647");
        return number;
    }

    static bool is_digits(std::string_view word) {
        return !word.empty() && std::all_of(word.begin(), word.end(), [](char c) { return c >= '0' && c <= '9'; });
    }

private:
    static constexpr std::size_t longest_word = 4000;

    static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

    std::string_view next_or_nothing() {
        for (;;) {
            while (at_ < text_.size() && is_space(text_[at_])) ++at_;
            std::size_t end = at_;
            while (end < text_.size() && !is_space(text_[end])) ++end;
            if (end - at_ > longest_word) throw Fault("a word has more than 4,000 characters");
            if (end < text_.size() || has_ended_) {
                const std::string_view word(text_.data() + at_, end - at_);
                return at_ = end, word;
            }
            const std::string more = read_();
            has_ended_ = more.empty();
            text_.erase(0, at_) += more, at_ = 0;
        }
    }

    std::function<std::string()> read_;
    std::string text_;
    std::size_t at_ = 0;
    bool has_ended_ = false;
};

}  // namespace ilpiso::verify
