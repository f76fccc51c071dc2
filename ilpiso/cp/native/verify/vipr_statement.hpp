// What a VIPR file takes as given, in arrays, for the check against the graphs.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "verify/vipr_words.hpp"

namespace ilpiso::verify {

// Names of the form family[1,2,3]#4, in which all but the family may be missing.
class Names {
public:
    static constexpr int most_subscripts = 4, most_families = 100;

    std::map<std::string, int, std::less<>> families;  // With their numbers.
    std::vector<int> table;                            // For each name its family, then its subscripts or -1.

    std::size_t size() const { return table.size() / (1 + most_subscripts); }

    void add(std::string_view name) {
        name = name.substr(0, name.find('#'));
        const std::string_view family = name.substr(0, name.find('['));
        auto known = families.find(family);
        if (known == families.end()) known = families.emplace(family, families.size()).first;
        if (families.size() > most_families) throw Fault("the names are not those of a formulation");
        table.push_back(known->second);
        std::string_view rest = name.substr(family.size());
        for (int place = 0; place < most_subscripts; ++place) {
            const bool has_more = rest.starts_with(place ? ',' : '[');
            const std::size_t end = has_more ? std::min(rest.find_first_of(",]", 1), rest.size()) : 0;
            table.push_back(has_more ? Words::as_count(rest.substr(1, end - 1)) : -1);
            rest.remove_prefix(end);
        }
        if (rest != (name == family ? "" : "]")) throw Fault("a name is not of the form family[subscripts]");
    }
};

struct Statement {
    using Values = std::vector<std::pair<int, std::string>>;  // Variables, with numbers as they are written.
    static constexpr std::int8_t other = 2;                   // A factor or a side that is not -1, 0 or 1.

    Names variables, rows;
    std::vector<std::int64_t> offsets{0};  // Of each row's terms.
    std::vector<int> columns;
    std::vector<std::int8_t> factors, senses, sides;
    Values objective;
    std::vector<Values> solutions;
    std::optional<std::string> least, most;  // The range that is claimed; nothing if the claim is infeasibility.
    int steps = 0;
};

}  // namespace ilpiso::verify
