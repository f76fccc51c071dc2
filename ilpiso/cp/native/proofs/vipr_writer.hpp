// Writes what a draft's last line rests on, and nothing else, as the CON and DER sections of VIPR.
#pragma once

#include "core/stop.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

class ViprWriter {
public:
    using Sink = std::function<void(std::string_view)>;

    // The draft's variables are below `variables`.
    ViprWriter(Draft& draft, int variables, bool keeps_all_variables, Meter& meter);

    // The draft's number for each variable of the file.
    const std::vector<int>& variables() const { return variables_; }
    int rows() const { return rows_; }
    int bounds() const { return bounds_; }
    int steps() const { return steps_; }

    void write_rows(const Sink& sink, Meter& meter);
    // `rows` is the number in the file, which may have more after the draft's.
    void write_steps(int rows, const Sink& sink, Meter& meter);

private:
    void write(bool of_rows, const Sink& sink, Meter& meter);
    void put_row_name(const Record& record, Line line);
    void put_reason(const Record& record, Line line);
    void put(Wide number);

    Draft& draft_;
    std::vector<int> variables_, variable_numbers_;
    std::vector<Line> last_users_, line_numbers_;
    std::vector<bool> is_row_;
    int rows_ = 0, bounds_ = 0, steps_ = 0;
    std::string text_;
};

}  // namespace ilpiso::proofs
