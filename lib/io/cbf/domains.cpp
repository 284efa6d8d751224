#include "io/cbf/domains.hpp"

#include "core/packing.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace saddle::internal::cbf {
namespace {

struct DomainName {
  std::string_view word;
  DomainKind kind;
  Index least_size;
};

constexpr auto domain_names =
    std::to_array<DomainName>({{"F", DomainKind::free, 0},
                               {"L+", DomainKind::nonnegative, 0},
                               {"L-", DomainKind::nonpositive, 0},
                               {"L=", DomainKind::zero, 0},
                               {"Q", DomainKind::quadratic, 1},
                               {"QR", DomainKind::rotated_quadratic, 2},
                               {"EXP", DomainKind::exponential, 3},
                               {"EXP*", DomainKind::dual_exponential, 3},
                               {"POW", DomainKind::power, 1},
                               {"POW*", DomainKind::dual_power, 1},
                               {"POWH", DomainKind::half_power, 2},
                               {"POWH*", DomainKind::dual_half_power, 2},
                               {"GMEANABS", DomainKind::power, 2},
                               {"GMEANABS*", DomainKind::dual_power, 2},
                               {"GMEAN", DomainKind::half_power, 2},
                               {"GMEAN*", DomainKind::dual_half_power, 2},
                               {"ONENORM", DomainKind::one_norm, 1},
                               {"INFNORM", DomainKind::infinity_norm, 1},
                               {"SVECPSD", DomainKind::packed_semidefinite, 1}});

/// A line such as "Q 3" or "@0:POW 3".
Domain read_domain(WordStream& words, const TextInput& input, const PowerTables& tables,
                   Index room) {
  const std::string_view word = words.word();
  const std::size_t colon = word.starts_with('@') ? word.find(':') : std::string_view::npos;
  const std::string kind = to_upper(word.substr(colon + 1));
  const auto* name = std::ranges::find(domain_names, kind, &DomainName::word);
  const bool is_power = kind.starts_with("POW");
  if (name == domain_names.end() || is_power != (colon != std::string_view::npos)) {
    input.fail(
        "{} is not a cone; the cones are F, L+, L-, L=, Q, QR, EXP, EXP*, @k:POW, @k:POW*, "
        "@k:POWH, @k:POWH*, GMEANABS, GMEANABS*, GMEAN, GMEAN*, ONENORM, INFNORM and SVECPSD",
        quote(word));
  }

  Domain domain{.kind = name->kind};
  domain.size = input.integer(words.word(), 0, INT64_MAX, "the size of the cone");
  words.end_record();
  if (domain.size > room) {
    input.fail("the cone sizes add up to more than is declared: only {} are left for this one",
               room);
  }
  if (is_power) {
    const PowerTable& table = kind.ends_with('*') ? tables.dual : tables.primal;
    domain.weights = table[input.integer(word.substr(1, colon - 1), 0, std::ssize(table) - 1,
                                         "the number of the power cone's weights")];
  }
  if (kind.starts_with("GMEAN") && domain.size > 1) {
    domain.weights.assign(domain.size - 1, 1 / static_cast<double>(domain.size - 1));
  }
  if (kind == "SVECPSD" && Cone::semidefinite(triangle_order(domain.size)).size != domain.size) {
    input.fail("the cone {} has size {}, which is not that of a triangle", quote(word),
               domain.size);
  }
  const bool is_half = kind.starts_with("POWH");
  const Index least = std::max(name->least_size, std::ssize(domain.weights) + (is_half ? 1 : 0));
  const bool exact = kind.starts_with("EXP") || is_half;
  if (domain.size < least || (exact && domain.size > least)) {
    input.fail("the cone {} has size {}; it must be {} {}", quote(word), domain.size,
               exact ? "exactly" : "at least", least);
  }
  return domain;
}

std::vector<double> read_weights(WordStream& words, const TextInput& input) {
  words.require_line("the number of a power cone's weights");
  const int count = words.count("weights");
  words.end_record();
  if (count == 0) input.fail("a power cone needs at least one weight");
  std::vector<double> weights;
  for (int k = 0; k < count; ++k) {
    words.require_line("a weight");
    weights.push_back(words.number());
    words.end_record();
    if (weights.back() <= 0) input.fail("a power cone's weight must be positive");
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) {
    weight /= sum;
    if (1 - weight == 1) input.fail("a power cone's weights differ so much that one rounds to 0");
  }
  return weights;
}

}  // namespace

PowerTable read_power_table(WordStream& words, const TextInput& input) {
  const int count = words.count("power cones");
  Index left = words.count("weights");
  words.end_record();
  PowerTable table;
  for (int k = 0; k < count; ++k)
    left -= std::ssize(table.emplace_back(read_weights(words, input)));
  if (left != 0) input.fail("the power cones do not have the declared number of weights");
  return table;
}

Index read_domains(WordStream& words, const TextInput& input, const PowerTables& tables,
                   std::string_view what, std::vector<Domain>& domains) {
  const Index total = words.count(what);
  const int count = words.count("cones");
  words.end_record();
  Index used = 0;
  for (int k = 0; k < count; ++k) {
    words.require_line("a cone");
    used += domains.emplace_back(read_domain(words, input, tables, total - used)).size;
  }
  if (used != total) {
    input.fail("the cone sizes add up to {}, but {} {} are declared", used, total, what);
  }
  return total;
}

}  // namespace saddle::internal::cbf
