#include "io/smps/tree.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

namespace saddle::internal::smps {
namespace {

// Draws from a list of outcomes. The standard distributions differ between libraries.
class Lottery {
 public:
  Lottery(const Randomness& random, const std::vector<int>& outcomes) : outcomes_(outcomes) {
    double sum = 0;
    for (const int k : outcomes) cumulative_.push_back(sum += random.outcomes[k].probability);
  }

  [[nodiscard]] int draw(std::mt19937_64& generator) const {
    const double ticket =
        std::ldexp(static_cast<double>(generator() >> 11), -53) * cumulative_.back();
    return outcomes_[std::upper_bound(cumulative_.begin(), cumulative_.end() - 1, ticket) -
                     cumulative_.begin()];
  }

 private:
  std::vector<int> outcomes_;
  std::vector<double> cumulative_;
};

bool lists_scenarios(const Randomness& random) {
  return random.elements.empty() && !random.outcomes.empty();
}

std::vector<std::vector<int>> elements_of(const Randomness& random, int stage) {
  std::vector<std::vector<int>> elements;
  for (const std::vector<int>& outcomes : random.elements) {
    if (random.outcomes[outcomes.front()].stage == stage) elements.push_back(outcomes);
  }
  return elements;
}

// Each node has a child for every combination of the next stage's outcomes.
Tree complete_tree(const Randomness& random, int stages) {
  Tree tree;
  for (int stage = 0, first_parent = none; stage < stages; ++stage) {
    const auto elements = elements_of(random, stage);
    std::size_t children = 1;
    for (const std::vector<int>& element : elements) children *= element.size();
    std::vector<int> outcomes(elements.size());
    const int end = tree.size();
    for (int parent = std::exchange(first_parent, end); parent < end; ++parent) {
      for (std::size_t child = 0; child < children; ++child) {
        double probability = parent == none ? 1 : tree.nodes[parent].probability;
        for (std::size_t e = elements.size(), digits = child; e-- > 0;
             digits /= elements[e].size()) {
          outcomes[e] = elements[e][digits % elements[e].size()];
          probability *= random.outcomes[outcomes[e]].probability;
        }
        tree.add({parent, stage, probability}, outcomes);
      }
    }
  }
  return tree;
}

// Scenarios share their nodes for as long as they have drawn the same, but each has its own leaf.
Tree sampled_tree(const Randomness& random, int stages, Index samples, std::mt19937_64& generator) {
  Tree tree;
  std::vector<int> node_of(samples, none);
  for (int stage = 0; stage < stages; ++stage) {
    std::vector<Lottery> lotteries;
    for (const auto& element : elements_of(random, stage)) lotteries.emplace_back(random, element);
    std::vector<int> outcomes(lotteries.size());
    std::map<std::pair<int, std::vector<int>>, int> known;
    for (int& node : node_of) {
      for (std::size_t e = 0; e < outcomes.size(); ++e) outcomes[e] = lotteries[e].draw(generator);
      const bool is_leaf = stage > 0 && stage == stages - 1;
      const int child =
          is_leaf ? tree.size() : known.try_emplace({node, outcomes}, tree.size()).first->second;
      if (child == tree.size()) tree.add({node, stage, 0}, outcomes);
      tree.nodes[node = child].probability += 1 / static_cast<double>(samples);
    }
  }
  return tree;
}

// The scenario whose node this one has at a stage; `none` is the core's own path.
int owner_at(const Randomness& random, int scenario, int stage) {
  if (stage == 0) return random.outcomes[0].stage == 0 ? 0 : none;
  while (scenario != none && random.outcomes[scenario].stage > stage) {
    scenario = random.outcomes[scenario].base;
  }
  return scenario;
}

// Of these scenarios, each with its probability.
Tree listed_tree(const Randomness& random, int stages, const std::map<int, double>& scenarios) {
  Tree tree;
  std::vector<int> node_of(random.outcomes.size(), none);
  for (int stage = 0; stage < stages; ++stage) {
    std::map<int, int> node_of_owner;
    for (const auto& [scenario, probability] : scenarios) {
      const int owner = owner_at(random, scenario, stage);
      const auto [known, is_new] = node_of_owner.try_emplace(owner, tree.size());
      if (is_new) tree.add({node_of[scenario], stage, 0}, {&owner, owner == none ? 0U : 1U});
      tree.nodes[node_of[scenario] = known->second].probability += probability;
    }
  }
  return tree;
}

std::map<int, double> chosen_scenarios(const Randomness& random, Index samples,
                                       std::mt19937_64& generator) {
  std::vector<int> all(random.outcomes.size());
  std::iota(all.begin(), all.end(), 0);
  std::map<int, double> chosen;
  if (samples == 0) {
    for (const int k : all) chosen[k] = random.outcomes[k].probability;
  }
  const Lottery lottery(random, all);
  for (Index k = 0; k < samples; ++k)
    chosen[lottery.draw(generator)] += 1 / static_cast<double>(samples);
  return chosen;
}

}  // namespace

void Tree::add(const Node& node, std::span<const int> its_outcomes) {
  nodes.push_back(node);
  outcomes.items.insert(outcomes.items.end(), its_outcomes.begin(), its_outcomes.end());
  outcomes.start.push_back(std::ssize(outcomes.items));
}

std::vector<double> stage_widths(const Randomness& random, int stages, Index samples) {
  std::vector<double> widths(stages, 1);
  if (lists_scenarios(random)) {
    for (const Outcome& scenario : random.outcomes) {
      for (int stage = std::max(scenario.stage, 1); stage < stages; ++stage) ++widths[stage];
    }
    return widths;
  }
  for (const std::vector<int>& element : random.elements) {
    widths[random.outcomes[element.front()].stage] *= static_cast<double>(element.size());
  }
  std::partial_sum(widths.begin(), widths.end(), widths.begin(), std::multiplies{});
  if (samples == 0) return widths;
  for (double& width : widths) width = std::min(width, static_cast<double>(samples));
  widths.back() = static_cast<double>(samples);
  return widths;
}

Tree tree_of(const Randomness& random, int stages, Index samples, std::uint64_t seed) {
  std::mt19937_64 generator(seed);
  Tree tree = lists_scenarios(random)
                  ? listed_tree(random, stages, chosen_scenarios(random, samples, generator))
              : samples > 0 ? sampled_tree(random, stages, samples, generator)
                            : complete_tree(random, stages);
  tree.nodes[0].probability = 1;
  return tree;
}

}  // namespace saddle::internal::smps
