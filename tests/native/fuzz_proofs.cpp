// The provers against brute force, and the checker on their proofs, whole and damaged. Usage: fuzz_proofs CASES.
#include <cstdio>
#include <cstdlib>

#include "cases.hpp"
#include "proofs/optimality.hpp"
#include "proofs/refutation.hpp"
#include "proofs/vipr_writer.hpp"
#include "verify/checked_integer.hpp"
#include "verify/vipr_checker.hpp"

using namespace ilpiso;
using namespace ilpiso::proofs;
using namespace ilpiso::testing;

namespace {

constexpr int mutants_a_proof = 12;
constexpr std::size_t most_mappings = 300, longest_to_damage = 20'000;

int refuted = 0, bounded = 0, refused = 0;

// The claim is a contradiction, or else that the draft's last line is the bound of a sum that `costs` lists.
std::string as_text(Draft& draft, int variables, const std::vector<int>& costs, std::optional<int> bound) {
    Meter meter(1e9);
    ViprWriter writer(draft, variables, bound.has_value(), meter);
    const auto number = [](auto value) { return std::to_string(value) + ' '; };
    std::string names, indices, objective;
    for (std::size_t k = 0; k < writer.variables().size(); ++k)
        names += "x[" + std::to_string(k) + "] ", indices += number(k);
    for (std::size_t k = 0; k < costs.size(); ++k) objective += number(k) + number(costs[k]);
    const std::string count = number(writer.variables().size());
    std::string text = "VER 1.0 VAR " + count + names + "INT " + count + indices + "OBJ min " + number(costs.size()) +
                       objective + "CON " + number(writer.rows()) + number(writer.bounds());
    writer.write_rows([&](std::string_view part) { text += part; }, meter);
    text += (bound ? "RTP range " + number(*bound) + "inf" : "RTP infeas") + " SOL 0 DER " + number(writer.steps());
    writer.write_steps(writer.rows(), [&](std::string_view part) { text += part; }, meter);
    return text;
}

// The text comes in pieces of any length.
bool is_accepted(const std::string& text, Random& random) {
    std::size_t at = 0;
    verify::Words words([&] {
        const std::string piece = text.substr(at, 1 + random.below(300));
        return at += piece.size(), piece;
    });
    try {
        return verify::ViprChecker<verify::CheckedInteger>(words).check(), true;
    } catch (const verify::Fault&) {
    } catch (const verify::Overflow&) {
    }
    return false;
}

void read_damaged(const std::string& text, Random& random) {
    const char* insertions[] = {" ",
                                "-",
                                "/",
                                "0",
                                "7",
                                "[",
                                ",",
                                "]",
                                "#",
                                " OBJ ",
                                " uns ",
                                " -1 ",
                                "/0",
                                "\xff",
                                "2147483647",
                                " -9223372036854775808 ",
                                "/9223372036854775807"};
    for (int turn = 0; turn < mutants_a_proof && text.size() < longest_to_damage; ++turn) {
        std::string mutant = text;
        for (int edits = 1 + random.below(2); edits--;)
            mutant.replace(random.below(int(mutant.size())), random.below(3),
                           insertions[random.below(std::size(insertions))]);
        refused += !is_accepted(mutant, random);
    }
}

// A true claim must get a proof that the checker accepts, and a false one must throw.
bool settles(bool is_true, Random& random, auto prove) {
    std::string file;
    Draft draft({[&](std::int64_t offset, std::string_view bytes) { file.resize(offset), file += bytes; },
                 [&](std::int64_t offset, std::int64_t size) { return file.substr(offset, size); }},
                1 << 30);
    try {
        const std::string text = prove(draft);
        read_damaged(text, random);
        return is_true && is_accepted(text, random);
    } catch (const Counterexample&) {
        return !is_true;
    }
}

bool bounds_costs(const Problem& problem, const std::vector<std::vector<Vertex>>& mappings, Random& random) {
    costs::CostProblem priced{problem.pattern, problem.target, false, false, {}, {}, {}, 0};
    std::vector<int> costs;
    for (Vertex u = 0; u < problem.pattern.size(); ++u)
        for_each_bit(problem.domains[u], problem.domains.words(),
                     [&](Vertex v) { priced.pairs.push_back({u, v, costs.emplace_back(random.below(9) - 2)}); });
    for (int a = 0; a < std::ssize(priced.pairs); ++a)
        for (int b = a + 1; b < std::ssize(priced.pairs); ++b) {
            const Slot link = problem.pattern.find_slot(priced.pairs[a].u, priced.pairs[b].u);
            const Slot image = problem.target.find_slot(priced.pairs[a].v, priced.pairs[b].v);
            if (link >= 0 && image >= 0 && problem.fits(link, image))
                priced.links.push_back({a, b, costs.emplace_back(random.below(9))});
        }
    Wide least = 1000;
    for (const auto& images : mappings) {
        const auto is_used = [&](const costs::PricedPair& pair) { return images[pair.u] == pair.v; };
        Wide total = 0;
        for (const auto& pair : priced.pairs) total += is_used(pair) * pair.cost;
        for (const auto& link : priced.links)
            total += (is_used(priced.pairs[link.first]) && is_used(priced.pairs[link.second])) * link.cost;
        least = std::min(least, total);
    }
    const bool overclaims = random.percent(25);
    priced.ceiling = least + overclaims;
    return settles(!overclaims, random, [&](Draft& draft) {
        Meter meter(1e9);
        prove_bound(priced, &problem, {}, draft, meter), ++bounded;
        return as_text(draft, int(costs.size()), costs, int(priced.ceiling));
    });
}

bool check(Random& random) {
    const Case given(random);
    std::vector<Vertex> images;
    std::vector<std::vector<Vertex>> mappings;
    given.extend(images, mappings, most_mappings);
    const Graph pattern = given.pattern.graph(given.apart), target = given.target.graph();
    Meter meter(1e9);
    const Problem problem(pattern, target, given.induced, given.pins, meter,
                          {given.vertex_table.fits(), given.arc_table.fits()});
    const bool is_priced = !mappings.empty() && mappings.size() < most_mappings && pattern.size() * target.size() < 36;
    return (!is_priced || bounds_costs(problem, mappings, random)) &&
           settles(mappings.empty(), random, [&](Draft& draft) {
               refute(problem, draft, meter), ++refuted;
               return as_text(draft, pattern.size() * target.size(), {}, std::nullopt);
           });
}

}  // namespace

int main(int count, char** arguments) {
    const int cases = (count > 1 ? std::atoi(arguments[1]) : 1000) / 2;
    for (int seed = 0; seed < cases; ++seed)
        if (Random random{std::mt19937_64(seed)}; !check(random))
            return std::printf("proofs: case %d is wrong\n", seed), 1;
    std::printf("proofs: %d refutations and %d bounds passed, %d damaged proofs were refused\n", refuted, bounded,
                refused);
    return !(refuted && bounded && refused);
}
