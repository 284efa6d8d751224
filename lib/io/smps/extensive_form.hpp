#pragma once

#include "io/smps/tree.hpp"
#include "structure/share.hpp"

namespace saddle::internal::smps {

/// The deterministic equivalent of a stochastic program: the variables and rows of each node of its
/// tree in turn, with the costs weighted by the node's probability.
///
/// Its blocks are the subtrees at the first stage that has enough of them, and the nodes above link
/// them.
class ExtensiveForm {
 public:
  /// Reads the three files, and refuses a tree whose share for one of `ranks` would not fit in
  /// `memory` bytes. Nothing as large as the form is built yet.
  ExtensiveForm(TextInput& core, TextInput& time, TextInput& stoch, const ReadOptions& options,
                double memory, int ranks = 1);

  /// All of it.
  [[nodiscard]] ProblemFile file() const;

  /// The linking nodes, and one rank's subtrees.
  [[nodiscard]] structure::Share share(int rank) const;

  [[nodiscard]] Names names() const;
  [[nodiscard]] Stages stages() const;
  [[nodiscard]] int blocks() const { return blocks_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  class Builder;

  void require_room(const TextInput& stoch, Index samples, double memory) const;
  void cut_into_blocks();
  [[nodiscard]] structure::Share build(const std::vector<bool>& wanted) const;

  Core core_;
  Randomness random_;
  int ranks_;
  Lists<int> variables_;  // of the core, in each stage
  Lists<int> rows_;
  Tree tree_;
  std::vector<int> block_of_;  // each node
  int blocks_ = 0;
  std::vector<std::string> warnings_;
};

/// Finds the other two files beside one of the three.
[[nodiscard]] ExtensiveForm open(const std::filesystem::path& path, const ReadOptions& options,
                                 int ranks = 1);

}  // namespace saddle::internal::smps
