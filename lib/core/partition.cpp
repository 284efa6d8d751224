#include "core/partition.hpp"

#include <algorithm>
#include <utility>

#include "saddle/options/decomposition.hpp"

namespace saddle::internal {

const Partition& uncut() {
  static const Partition whole;
  return whole;
}

Partition::Partition(std::vector<int> of_variables, std::vector<int> of_rows, Team& team)
    : variable_blocks_(std::move(of_variables)), row_blocks_(std::move(of_rows)), team_(&team) {
  if (!shared()) return;
  shared_variables_ = std::ranges::count(variable_blocks_, linking);
  shared_rows_ = std::ranges::count(row_blocks_, linking);
}

std::vector<int> Partition::border() const {
  std::vector<int> indices;
  int index = 0;
  for (const std::vector<int>* labels : {&variable_blocks_, &row_blocks_}) {
    for (const int label : *labels) {
      if (label == linking) indices.push_back(index);
      ++index;
    }
  }
  return indices;
}

double Partition::sum(double value) const {
  team_->sum({&value, 1});
  return value;
}

double Partition::max(double value) const {
  team_->max({&value, 1});
  return value;
}

void Partition::add_up(VectorView entries) const {
  if (entries.size() > 0) team_->sum(span_of(entries));
}

void Partition::take_largest(VectorView entries) const {
  if (entries.size() > 0) team_->max(span_of(entries));
}

void Partition::take_least(VectorView entries) const {
  take_largest(entries *= -1);
  entries *= -1;
}

void Partition::take_leaders(VectorView entries) const {
  if (!team_->leads()) entries.setZero();
  add_up(entries);
}

void Partition::spread_zeros(VectorView entries) const {
  Vector sizes = entries.cwiseAbs();
  take_least(sizes);
  entries = (sizes.array() == 0).select(0, entries);
}

void Partition::clear_copies(VectorView xy) const {
  if (team_->leads()) return;
  of_variables(xy).setZero();
  of_rows(xy.tail(std::ssize(row_blocks_))).setZero();
}

void Partition::add_up_both(VectorView xy) const {
  team_->sum(span_of(of_variables(xy)), span_of(of_rows(xy.tail(std::ssize(row_blocks_)))));
}

void Partition::collect(VectorView xy) const {
  add_up_both(xy);
  clear_copies(xy);
}

void Partition::distribute(VectorView xy) const {
  clear_copies(xy);
  add_up_both(xy);
}

}  // namespace saddle::internal
