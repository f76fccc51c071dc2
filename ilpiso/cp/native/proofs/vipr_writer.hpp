// Writes what a draft's last line rests on, and nothing else, as the CON and DER sections of VIPR.
#pragma once

#include "core/stop.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

class ViprWriter {
public:
    using Sink = std::function<void(std::string_view)>;

    // The draft's variables are below `variables`. The caller will add `extra_rows` rows after the draft's.
    ViprWriter(Draft& draft, int variables, bool keeps_all_variables, int extra_rows, Meter& meter);

    // The draft's number for each variable of the file.
    const std::vector<int>& variables() const { return variables_; }
    int rows() const { return rows_; }
    int bounds() const { return bounds_; }
    int steps() const { return steps_; }

    // The rows, or else the steps, one to a line.
    void write(bool of_rows, const Sink& sink, Meter& meter);

private:
    void put_row_name(const Record& record, Line line);
    void put_reason(const Record& record, Line line);
    void put(Wide number);

    Draft& draft_;
    std::vector<int> variables_, variable_numbers_;
    std::vector<Line> last_users_, line_numbers_;
    int rows_ = 0, bounds_ = 0, steps_ = 0;
    std::string text_;
};

}  // namespace ilpiso::proofs
