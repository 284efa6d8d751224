#include "linalg/ordering/minimum_fill.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

namespace saddle::internal {
namespace {

// Nodes by their score, to six binary digits. Of equals, the last one in is the first one out.
class ScoreQueue {
 public:
  explicit ScoreQueue(int size) : links_(size) {}

  void insert(int node, double score) {
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(std::max(score, 0.0) + 1));
    const int bucket = std::min<int>((bits >> 17) - (127 << 6), buckets - 1);
    const int next = is_used(bucket) ? head_[bucket] : -1;
    links_[node] = {next, ~bucket};
    if (next >= 0) links_[next].previous = node;
    head_[bucket] = node;
    used_[bucket / 64] |= bit(bucket);
    used_words_ |= bit(bucket / 64);
  }

  void remove(int node) {
    const auto [next, previous] = links_[node];
    if (next >= 0) links_[next].previous = previous;
    if (previous >= 0) {
      links_[previous].next = next;
      return;
    }
    const int bucket = ~previous;
    head_[bucket] = next;
    if (next >= 0) return;
    used_[bucket / 64] &= ~bit(bucket);
    if (used_[bucket / 64] == 0) used_words_ &= ~bit(bucket / 64);
  }

  [[nodiscard]] bool empty() const { return used_words_ == 0; }
  [[nodiscard]] int least() const {
    const int word = std::countr_zero(used_words_);
    return head_[64 * word + std::countr_zero(used_[word])];
  }

 private:
  static constexpr int buckets = 64 * 64;
  static std::uint64_t bit(int place) { return std::uint64_t{1} << place % 64; }
  [[nodiscard]] bool is_used(int bucket) const { return (used_[bucket / 64] & bit(bucket)) != 0; }

  struct Link {
    int next;
    int previous;  // or the complement of the bucket
  };
  std::vector<Link> links_;
  std::array<int, buckets> head_;  // of the used buckets
  std::array<std::uint64_t, 64> used_{};
  std::uint64_t used_words_ = 0;
};

// A node starts as a *variable*, whose list has its elements and then its variable neighbors. Once
// it is eliminated it is an *element*, whose list is the clique that it has made. Variables with
// the same neighbors merge, and an element that lies within another is absorbed.
//
// Going through a long list for each small clique would take quadratic time. Such a variable is
// *deferred*: its new elements wait apart, and its score stands, until they number half of the
// list.
class QuotientGraph {
 public:
  QuotientGraph(const Graph& graph, double dense_degree, std::span<const int> stages)
      : nodes_(graph.size()),
        weight_(graph.size(), 1),
        elements_(graph.size()),
        bucket_head_(std::bit_ceil(graph.size() + 1U), -1),
        queue_(graph.size()) {
    for (int i = 0; i < graph.size(); ++i) {
      if (graph.degree(i) <= dense_degree) continue;
      weight_[i] = 0;
      dense_.push_back(i);
    }
    left_ = graph.size() - static_cast<int>(dense_.size());
    lists_.resize(graph.items.size() + graph.items.size() / 4 + 2 * nodes_.size());
    for (int i = 0; i < graph.size(); ++i) {
      Node& node =
          nodes_[i] = {.begin = used_, .last_twin = i, .stage = stages.empty() ? 0 : stages[i]};
      if (node.stage != never) last_stage_ = std::max(last_stage_, node.stage);
      if (weight_[i] == 0) continue;
      for (const int j : graph[i]) {
        lists_[used_] = j;
        used_ += weight_[j];
      }
      node.degree = node.length = static_cast<int>(used_ - node.begin);
      if (is_due(i)) queue_.insert(i, node.degree * (node.degree - 1.0) / 2);
    }
  }

  std::vector<int> eliminate_all(const Context& context) {
    order_.reserve(nodes_.size());
    for (std::int64_t work = 0; find_due(); work += std::ssize(clique_)) {
      if (work > entries_between_checkpoints) {
        context.checkpoint();
        work = 0;
      }
      const int pivot = queue_.least();
      queue_.remove(pivot);
      if (nodes_[pivot].waiting > 0) {
        catch_up(pivot);
        rescore_alone(pivot);
        continue;
      }
      form_clique(pivot);
      defer_long_lists(pivot);
      measure_elements();
      update_lists(pivot);
      merge_twins();
      rescore(pivot);
    }
    order_.insert(order_.end(), dense_.begin(), dense_.end());
    return std::move(order_);
  }

 private:
  static constexpr std::int64_t entries_between_checkpoints = 20'000;
  static constexpr int longest_eager_list = 16;

  struct Node {
    std::int64_t begin = 0;  // in `lists_`
    int length = 0;
    int elements = 0;
    int degree = 0;  // a bound on the weight of its neighbors
    int next_twin = -1;
    int last_twin = 0;
    int stage = 0;
    int next_in_bucket = -1;
    int waiting = 0;        // elements that are not yet in its list,
    int last_waiting = -1;  // and the last of them, in `waiting_`
  };
  struct Waiting {
    int element;
    int previous;
  };
  struct Element {
    int size = 0;     // the weight of its variables; 0 once it is absorbed
    int outside = 0;  // the weight of those outside the current clique,
    int round = 0;    // if this is the current round
  };
  struct Member {
    int node;
    unsigned hash = 0;
  };

  [[nodiscard]] std::span<int> list_of(int i) {
    return {lists_.data() + nodes_[i].begin, static_cast<std::size_t>(nodes_[i].length)};
  }

  [[nodiscard]] bool is_due(int i) const { return nodes_[i].stage <= stage_; }

  // Goes on to the next stage that has variables, if the queue is empty. Returns false at the end.
  bool find_due() {
    while (queue_.empty() && stage_ < last_stage_) {
      ++stage_;
      for (int i = 0; i < std::ssize(nodes_); ++i) {
        if (weight_[i] == 0 || !is_due(i)) continue;
        if (nodes_[i].waiting > 0) catch_up(i);
        rescore_alone(i);
      }
    }
    return !queue_.empty();
  }

  void emit(int i) {
    left_ -= std::abs(std::exchange(weight_[i], 0));
    for (; i >= 0; i = nodes_[i].next_twin) order_.push_back(i);
  }

  // The clique's members are marked by negative weights.
  void form_clique(int pivot) {
    emit(pivot);
    clique_.clear();
    clique_weight_ = 0;
    const auto include = [&](std::span<const int> variables) {
      for (const int i : variables) {
        if (weight_[i] <= 0) continue;
        clique_weight_ += std::exchange(weight_[i], -weight_[i]);
        clique_.push_back({i});
      }
    };
    const std::span<int> own = list_of(pivot);
    for (const int e : own.first(nodes_[pivot].elements)) {
      if (std::exchange(elements_[e].size, 0) > 0) include(list_of(e));
    }
    include(own.subspan(nodes_[pivot].elements));
  }

  // Moves members from `clique_` to `deferred_`, and brings the lists of the others up to date.
  void defer_long_lists(int pivot) {
    const int long_list = std::max(longest_eager_list, static_cast<int>(clique_.size()));
    const auto can_wait = [&](const Member& member) {
      const Node& node = nodes_[member.node];
      return node.length > long_list && 2 * node.waiting < node.length;
    };
    deferred_.clear();
    std::erase_if(clique_, [&](const Member& member) {
      Node& node = nodes_[member.node];
      if (!can_wait(member)) {
        if (is_due(member.node)) queue_.remove(member.node);
        if (node.waiting > 0) catch_up(member.node);
        return false;
      }
      if (spare_waiting_ < 0) {
        spare_waiting_ = static_cast<int>(waiting_.size());
        waiting_.push_back({0, -1});
      }
      waiting_[move_first(spare_waiting_, node.last_waiting)].element = pivot;
      ++node.waiting;
      deferred_.push_back(member.node);
      return true;
    });
  }

  // From one chain in `waiting_` to another. Returns its place.
  int move_first(int& from, int& to) {
    const int place = std::exchange(from, waiting_[from].previous);
    waiting_[place].previous = std::exchange(to, place);
    return place;
  }

  // Puts a variable's waiting elements in its list. Each has made an entry there needless.
  void catch_up(int i) {
    Node& node = nodes_[i];
    const std::span<int> list = list_of(i);
    ++round_;
    fresh_.clear();
    while (node.last_waiting >= 0) {
      const int e = waiting_[move_first(node.last_waiting, spare_waiting_)].element;
      if (elements_[e].size == 0) continue;
      fresh_.push_back(e);
      for (const int j : list_of(e)) elements_[j].round = round_;
    }
    for (const int e : list.first(node.elements)) {
      if (elements_[e].size > 0) fresh_.push_back(e);
    }
    const auto elements = static_cast<int>(fresh_.size());
    for (const int j : list.subspan(node.elements)) {
      if (weight_[j] != 0 && elements_[j].round != round_) fresh_.push_back(j);
    }
    std::ranges::copy(fresh_, list.begin());
    node.length = static_cast<int>(fresh_.size());
    node.elements = elements;
    node.waiting = 0;
    node.degree = left_;
  }

  // By its exact degree, and its largest element.
  void rescore_alone(int i) {
    Node& node = nodes_[i];
    elements_[i].round = ++round_;
    int degree = 0, inside = 0;
    const auto count = [&](std::span<const int> variables) {
      for (const int j : variables) {
        if (weight_[j] > 0 && std::exchange(elements_[j].round, round_) != round_)
          degree += weight_[j];
      }
    };
    for (const int e : list_of(i).first(node.elements)) {
      count(list_of(e));
      inside = std::max(inside, elements_[e].size - weight_[i]);
    }
    count(list_of(i).subspan(node.elements));
    inside = std::min(inside, degree);
    enqueue(i, degree - inside, inside);
  }

  void measure_elements() {
    ++round_;
    if (!deferred_.empty()) return measure_elements_by_their_lists();
    for (const Member& member : clique_) {
      const int weight = -weight_[member.node];
      for (const int e : list_of(member.node).first(nodes_[member.node].elements)) {
        Element& element = elements_[e];
        element.outside = (element.round == round_ ? element.outside : element.size) - weight;
        element.round = round_;
      }
    }
  }

  // The same, without going through the lists of the deferred members.
  void measure_elements_by_their_lists() {
    for (const Member& member : clique_) {
      for (const int e : list_of(member.node).first(nodes_[member.node].elements)) {
        Element& element = elements_[e];
        if (std::exchange(element.round, round_) == round_) continue;
        element.outside = 0;
        if (element.size == 0) continue;
        for (const int j : list_of(e)) element.outside += std::max(weight_[j], 0);
      }
    }
  }

  // Drops from each member's list what the new element covers, and finds its degree outside it.
  void update_lists(int pivot) {
    for (Member& member : clique_) {
      Node& node = nodes_[member.node];
      int* const list = lists_.data() + node.begin;
      std::int64_t outside = 0;
      unsigned hash = 0;
      int length = 0;
      for (int p = 0; p < node.elements; ++p) {
        const int e = list[length] = list[p];
        Element& element = elements_[e];
        const int keep = element.outside > 0 ? 1 : 0;
        element.size *= keep;
        outside += element.outside * keep;
        hash += e * keep;
        length += keep;
      }
      const int elements = length;
      for (int p = node.elements; p < node.length; ++p) {
        const int j = list[length] = list[p];
        const int keep = weight_[j] > 0 ? 1 : 0;
        outside += weight_[j] * keep;
        hash += j * keep;
        length += keep;
      }
      if (length == 0 && is_due(member.node)) {  // with no neighbor outside, it goes with the pivot
        clique_weight_ += weight_[member.node];
        emit(member.node);
        continue;
      }
      // The pivot, or an element that it absorbed, has left room for the new one.
      list[length] = list[elements];
      list[elements] = list[0];
      list[0] = pivot;
      node.length = length + 1;
      node.elements = elements + 1;
      node.degree = static_cast<int>(std::min<std::int64_t>(node.degree, outside));
      member.hash = hash & (bucket_head_.size() - 1);
      node.next_in_bucket = std::exchange(bucket_head_[member.hash], member.node);
    }
  }

  void merge_twins() {
    for (const Member& member : clique_) {
      if (weight_[member.node] == 0) continue;
      int i = std::exchange(bucket_head_[member.hash], -1);
      for (; i >= 0 && nodes_[i].next_in_bucket >= 0; i = nodes_[i].next_in_bucket) {
        ++round_;
        for (const int neighbor : list_of(i)) elements_[neighbor].round = round_;
        for (int* link = &nodes_[i].next_in_bucket; *link >= 0;) {
          const int j = *link;
          if (!has_marked_list(j, nodes_[i])) {
            link = &nodes_[j].next_in_bucket;
            continue;
          }
          weight_[i] += std::exchange(weight_[j], 0);
          nodes_[std::exchange(nodes_[i].last_twin, nodes_[j].last_twin)].next_twin = j;
          *link = nodes_[j].next_in_bucket;
        }
      }
    }
  }

  [[nodiscard]] bool has_marked_list(int j, const Node& like) {
    const Node& node = nodes_[j];
    if (node.length != like.length || node.elements != like.elements || node.stage != like.stage)
      return false;
    for (const int neighbor : list_of(j)) {
      if (elements_[neighbor].round != round_) return false;
    }
    return true;
  }

  // A variable's score is the fill that it would cause, over the root of its weight. Its neighbors
  // `inside` one element are joined already.
  void enqueue(int i, int outside, int inside) {
    nodes_[i].degree = outside + inside;
    if (is_due(i))
      queue_.insert(i, outside * ((outside - 1) / 2.0 + inside) / std::sqrt(weight_[i]));
  }

  void rescore(int pivot) {
    make_room(pivot);
    Node& element = nodes_[pivot];
    element.length = 0;
    for (const Member& member : clique_) {
      const int weight = weight_[member.node] = -weight_[member.node];
      if (weight == 0) continue;
      const int outside = std::min(nodes_[member.node].degree, left_ - clique_weight_);
      enqueue(member.node, outside, clique_weight_ - weight);
      lists_[element.begin + element.length++] = member.node;
    }
    for (const int i : deferred_) {
      weight_[i] = -weight_[i];
      lists_[element.begin + element.length++] = i;
    }
    elements_[pivot].size = clique_weight_;
  }

  // Gives the pivot a list as long as the clique.
  void make_room(int pivot) {
    const auto needed = std::ssize(clique_) + std::ssize(deferred_);
    if (needed <= nodes_[pivot].length) return;
    if (used_ + needed > std::ssize(lists_)) {
      std::vector<int> packed(lists_.size());
      used_ = 0;
      for (int i = 0; i < std::ssize(nodes_); ++i) {
        if (weight_[i] == 0 && elements_[i].size == 0) continue;
        std::ranges::copy(list_of(i), packed.begin() + used_);
        nodes_[i].begin = std::exchange(used_, used_ + nodes_[i].length);
      }
      lists_.swap(packed);
    }
    nodes_[pivot].begin = std::exchange(used_, used_ + needed);
  }

  std::vector<Node> nodes_;
  std::vector<int> weight_;  // the nodes that a variable stands for; 0 for any other node
  std::vector<Element> elements_;
  std::vector<int> lists_;
  std::int64_t used_ = 0;
  std::vector<int> bucket_head_;  // of the clique's members, by the hash of their lists
  ScoreQueue queue_;
  std::vector<Member> clique_;
  std::vector<int> deferred_;  // the clique's other members
  std::vector<Waiting> waiting_;
  int spare_waiting_ = -1;
  std::vector<int> fresh_;
  int clique_weight_ = 0;
  int left_ = 0;
  int round_ = 0;
  int stage_ = 0;
  int last_stage_ = 0;
  std::vector<int> dense_;
  std::vector<int> order_;
};

}  // namespace

std::vector<int> minimum_fill_order(const Graph& graph, double dense_degree, const Context& context,
                                    std::span<const int> stages) {
  return QuotientGraph(graph, dense_degree, stages).eliminate_all(context);
}

}  // namespace saddle::internal
