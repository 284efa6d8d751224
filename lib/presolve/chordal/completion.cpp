#include "presolve/chordal/completion.hpp"

#include <limits>
#include <numbers>
#include <numeric>

#include "core/packing.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal::chordal {
namespace {

// A shift of the diagonal starts at the rounding of a clique's entries, and grows by this factor.
constexpr double least_shift_share = 4 * std::numeric_limits<double>::epsilon();
constexpr double shift_growth = 2;

std::vector<int> nodes_of(const Clique& clique) {
  std::vector<int> nodes(clique.size());
  for (int place = 0; place < clique.size(); ++place) nodes[place] = clique.node(place);
  return nodes;
}

// Parents come last, and so overwrite their children.
void place_cliques(const CliqueTree& tree, ConstVectorView parts, Matrix& Y) {
  Matrix part;
  Index first = 0;
  for (const Clique& clique : tree.cliques) {
    const Index size = Cone::semidefinite(clique.size()).size;
    part.resize(clique.size(), clique.size());
    unpack_into(parts.segment(std::exchange(first, first + size), size), part);
    const std::vector<int> nodes = nodes_of(clique);
    Y(nodes, nodes) = part;
  }
}

// A raised diagonal can only help the other cliques.
void make_definite(const Clique& clique, double least_size, Matrix& Y) {
  const std::vector<int> nodes = nodes_of(clique);
  const Matrix part = Y(nodes, nodes);
  const double rounding = least_shift_share * std::max(part.cwiseAbs().maxCoeff(), least_size);
  Matrix factor;
  const auto is_definite_with = [&](double shift) {
    factor = part;
    factor.diagonal().array() += shift;
    return dense::cholesky(factor);
  };
  if (is_definite_with(-rounding)) return;
  double shift = rounding;
  while (shift < infinity && !is_definite_with(shift)) shift *= shift_growth;
  for (const int node : nodes) Y(node, node) += shift_growth * shift;
}

// Given the separator, a clique's own nodes are independent of all later ones.
void extend(const Clique& clique, Matrix& Y, int threads) {
  const Index later = Y.rows() - clique.first - clique.own;
  const auto own = Eigen::seqN(clique.first, clique.own);
  auto below = Y.block(clique.first + clique.own, clique.first, later, clique.own);
  const Matrix given = Y(clique.separator, own);
  Matrix factor = Y(clique.separator, clique.separator), regression = given;
  if (!clique.separator.empty() && dense::cholesky(factor)) {
    dense::cholesky_solve(factor, regression);
    const Matrix columns = Y.bottomRows(later)(Eigen::indexing::all, clique.separator);
    dense::multiply(columns, regression, below, {.threads = threads});
  }
  Y(clique.separator, own) = given;
  Y.block(clique.first, clique.first + clique.own, clique.own, later) = below.transpose();
}

}  // namespace

void complete(const CliqueTree& tree, ConstVectorView parts, VectorView whole, int threads) {
  const double size = parts.allFinite() ? parts.lpNorm<Eigen::Infinity>() : std::nan("");
  if (!(size > 0)) {
    whole.setConstant(size);
    return;
  }
  const Index order = std::ssize(tree.owner);
  Matrix Y = Matrix::Zero(order, order);
  place_cliques(tree, parts, Y);
  const double least_size =
      std::max(least_shift_share * size, std::sqrt(std::numeric_limits<double>::min()));
  for (const Clique& clique : tree.cliques) make_definite(clique, least_size, Y);
  for (auto clique = tree.cliques.rbegin(); clique != tree.cliques.rend(); ++clique)
    extend(*clique, Y, threads);

  for (Index j = 0, k = 0; j < order; ++j) {
    const auto column = Y.col(tree.node_of_row[j]);
    for (Index i = 0; i < j; ++i) whole[k++] = std::numbers::sqrt2 * column[tree.node_of_row[i]];
    whole[k++] = column[tree.node_of_row[j]];
  }
}

}  // namespace saddle::internal::chordal
