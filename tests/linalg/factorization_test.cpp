#include "linalg/factorization.hpp"

#include <doctest/doctest.h>

#include <Eigen/LU>
#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "kkt/kkt_system.hpp"
#include "linalg/ordering/ordering.hpp"
#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/layout.hpp"
#include "models/families/families.hpp"
#include "support/random.hpp"

using namespace saddle;
using namespace saddle::internal;

namespace {

struct SaddlePoint {
  SparseMatrix P, A;
  Vector primal, dual;

  [[nodiscard]] Matrix dense() const {
    Matrix K(P.rows() + A.rows(), P.rows() + A.rows());
    K << Matrix(P), Matrix(A).transpose(), Matrix(A), Matrix::Zero(A.rows(), A.rows());
    K.diagonal().head(P.rows()) += primal;
    K.diagonal().tail(A.rows()) -= dual;
    return K;
  }

  [[nodiscard]] Matrix solve(const Matrix& B, Context& context) const {
    KktSystem system(P, A, context);
    system.set_diagonals(primal, dual);
    const PivotCounts counts = system.factor();
    CHECK(counts.positive == P.rows());
    CHECK(counts.negative == A.rows());
    Matrix X = B;
    system.solve_in_place(X);
    return X;
  }
};

SaddlePoint saddle_point(testing::Random& random, Index n, Index m, Index rank, Index per_column) {
  return {random.semidefinite(n, rank), random.sparse(m, n, per_column), random.vector(n, 0.1, 3),
          random.vector(m, 0.1, 3)};
}

}  // namespace

TEST_CASE("every factorizer, ordering and form agrees with a dense solve") {
  testing::Random random(1);
  const std::vector<SaddlePoint> systems{
      saddle_point(random, 1, 0, 1, 0),      saddle_point(random, 7, 3, 4, 2),
      saddle_point(random, 90, 40, 0, 2),    saddle_point(random, 30, 120, 20, 9),
      saddle_point(random, 80, 5, 2, 1),     saddle_point(random, 150, 70, 0, 60),
      saddle_point(random, 260, 170, 200, 6)};
  for (const SaddlePoint& system : systems) {
    const Matrix B = random.dense(system.P.rows() + system.A.rows(), 3);
    const Matrix expected = system.dense().partialPivLu().solve(B);
    for (const auto factorizer : {Factorizer::scalar, Factorizer::supernodal,
                                  Factorizer::cholmod_simplicial, Factorizer::cholmod_supernodal}) {
      for (const auto ordering : {Ordering::amd, Ordering::minimum_fill,
                                  Ordering::nested_dissection, Ordering::natural}) {
        for (const auto form : {KktForm::full, KktForm::condensed}) {
          if (factorizer == Factorizer::cholmod_supernodal && form == KktForm::full) continue;
          INFO(B.rows(), " ", to_string(factorizer), " ", to_string(ordering), " ",
               to_string(form));
          Context context({.factorization = {factorizer, ordering, form}});
          CHECK((system.solve(B, context) - expected).norm() < 1e-10 * expected.norm());
        }
      }
    }
  }
}

TEST_CASE("a solve has the same bits at any thread count") {
  testing::Random random(2);
  const SaddlePoint system = saddle_point(random, 9000, 3000, 0, 2);
  const Matrix B = random.dense(12000, 2);
  Context alone({.threads = 1, .factorization = {.factorizer = Factorizer::supernodal}});
  const Matrix expected = system.solve(B, alone);
  for (const int threads : {2, 3}) {
    Context context({.threads = threads, .factorization = alone.options().factorization});
    CHECK(system.solve(B, context) == expected);
  }
}

TEST_CASE("a few long rows are solved for, with the same bits at any thread count") {
  constexpr Index n = 60'000;
  constexpr Index m = 12;
  testing::Random random(4);
  const SparseMatrix A = random.sparse(m, n, 4);
  const Vector b = random.vector(n + m);
  for (const auto form : {KktForm::full, KktForm::condensed}) {
    const auto solved = [&](int threads) {
      Context context(
          {.threads = threads, .factorization = {.factorizer = Factorizer::scalar, .form = form}});
      KktSystem system(SparseMatrix(n, n), A, context);
      system.set_diagonals(Vector::Constant(n, 2), Vector::Ones(m));
      system.factor();
      Vector x = b;
      system.solve_in_place(x);
      Vector product(n + m);
      system.multiply(x, product);
      CHECK((product - b).norm() < 1e-9);
      system.multiply_with(SparseMatrix(n, n), A, x, product.setZero());
      CHECK((product - b).norm() < 1e-9);
      return x;
    };
    const Vector x = solved(1);
    CHECK((2 * x.head(n) + A.transpose() * x.tail(m) - b.head(n)).norm() < 1e-9);
    CHECK((A * x.head(n) - x.tail(m) - b.tail(m)).norm() < 1e-9);
    CHECK(solved(3) == x);
  }
}

// Rows of some hundred entries meet cliques of a few nodes, so their lists are deferred.
TEST_CASE("minimum fill orders long rows about as well as AMD") {
  for (const Index per_column : {2, 3, 6}) {
    CAPTURE(per_column);
    testing::Random random(per_column);
    SparseMatrix A = random.sparse(120, 6000, per_column);
    A.conservativeResize(3120, 6000);
    A += random.sparse(3120, 6000, 1);
    Context context;
    const SparseMatrix upper = KktSystem(SparseMatrix(6000, 6000), A, context).upper();
    EliminationTree tree = order_pivots(upper, Ordering::minimum_fill);
    CHECK(tree.flops < 1.25 * order_pivots(upper, Ordering::amd).flops);
    std::vector<int> nodes(upper.cols());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::ranges::sort(tree.order);
    CHECK(tree.order == nodes);
  }
}

TEST_CASE("one dense row and one dense column leave the factor sparse") {
  constexpr Index size = 2000;
  testing::Random random(3);
  SparseMatrix A(size, size);
  A.reserve(Eigen::VectorXi::Constant(size, 3));
  for (Index j = 0; j < size; ++j) A.coeffRef(j, j) = A.coeffRef(0, j) = random.uniform(1, 2);
  for (Index i = 0; i < size; ++i) A.coeffRef(i, size - 1) = random.uniform(1, 2);
  A.makeCompressed();
  for (const auto form : {KktForm::automatic, KktForm::full, KktForm::condensed}) {
    Context context({.factorization = {.form = form}});
    const KktSystem system(SparseMatrix(size, size), A, context);
    CHECK(system.summary().nonzeros < 10 * size);
  }
}

TEST_CASE("aligning a supernode's rows joins up its updates, and keeps the answer") {
  const QuadraticProgram cube = standard_form(families::generate("cube", 6000));
  Context context(
      {.factorization = {Factorizer::supernodal, Ordering::nested_dissection, KktForm::full}});
  KktSystem system(cube.P, cube.A, context);
  system.set_diagonals(Vector::Ones(cube.q.size()), Vector::Ones(cube.l.size()));
  system.factor();
  const Vector b = testing::Random(8).vector(system.size());
  Vector x(b.size());
  CHECK(system.solve(b, x, {.max_steps = 1, .relative = 1}) < 1e-10);

  const auto gaps_between_rows = [&](const EliminationTree& tree) {
    const PanelLayout layout(system.upper(), tree, context);
    Index gaps = 0;
    for (std::size_t k = 1; k < layout.rows.size(); ++k) {
      gaps += layout.rows[k] > layout.rows[k - 1] + 1 ? 1 : 0;
    }
    return gaps;
  };
  EliminationTree tree = order_pivots(system.upper(), Ordering::amd);
  const Index aligned = gaps_between_rows(tree);
  tree.flops = 0;  // too few to be worth aligning
  CHECK(aligned < 0.8 * gaps_between_rows(tree));
}

TEST_CASE("a factorization leaves the caller's underflow gradual") {
  testing::Random random(9);
  const SaddlePoint system = saddle_point(random, 90, 40, 0, 2);
  for (const auto factorizer : {Factorizer::scalar, Factorizer::supernodal}) {
    Context context({.factorization = {.factorizer = factorizer}});
    CHECK(system.solve(random.dense(130, 1), context).allFinite());
    const volatile double least_normal = std::numeric_limits<double>::min();
    CHECK(least_normal / 2 > 0);
  }
}

TEST_CASE("Cholesky refuses an indefinite system") {
  testing::Random random(4);
  const SaddlePoint system = saddle_point(random, 9, 4, 5, 2);
  Context context(
      {.factorization = {.factorizer = Factorizer::cholmod_supernodal, .form = KktForm::full}});
  CHECK_THROWS_WITH_AS(KktSystem(system.P, system.A, context), doctest::Contains("definite"),
                       InputError);
}

TEST_CASE("the layout of a factor ends when it is cancelled") {
  testing::Random random(5);
  const SaddlePoint system = saddle_point(random, 60, 40, 30, 5);
  std::stop_source source;
  Context context({.stop = source.get_token()});
  const KktSystem kkt(system.P, system.A, context);
  const EliminationTree tree = order_pivots(kkt.upper(), Ordering::amd);
  CHECK(PanelLayout(kkt.upper(), tree, context).value_count >= tree.nonzeros);
  source.request_stop();
  CHECK_THROWS_AS(PanelLayout(kkt.upper(), tree, context), Interruption);
}

TEST_CASE("a factorization ends when it is cancelled") {
  testing::Random random(5);
  const SaddlePoint system = saddle_point(random, 60, 40, 30, 5);
  for (const auto factorizer : {Factorizer::scalar, Factorizer::supernodal}) {
    std::stop_source source;
    Context context({.stop = source.get_token(), .factorization = {.factorizer = factorizer}});
    KktSystem kkt(system.P, system.A, context);
    source.request_stop();
    CHECK_THROWS_AS(kkt.factor(), Interruption);
  }
}

TEST_CASE("the kernels of each instruction set factor a panel and solve with it") {
  testing::Random random(6);
  for (const PanelKernels& kernels : runnable_kernels()) {
    for (const int size : {1, 2, 3, 5, 14, 61, widest_panel}) {
      const Matrix root = random.dense(size, size);
      const Matrix K = root * root.transpose() + Matrix::Identity(size, size);
      Vector storage = Vector::Zero(size * size + kernel_overrun);
      storage.head(size * size) = K.reshaped();
      const DenseBlock panel{storage.data(), size, size, size};
      const Signs signs(size, 1);
      Vector pivots(size), scratch(kernel_scratch);
      PivotCounts counts;
      kernels.factor(panel, signs.data(), {}, pivots.data(), counts, scratch.data());

      const Vector expected = random.vector(size);
      Vector x = K * expected;
      kernels.forward(panel, x.data());
      x.array() /= pivots.array();
      kernels.backward(panel, x.data());
      CHECK(counts.positive == size);
      CHECK((x - expected).norm() < 1e-11 * expected.norm());
    }
  }
}

TEST_CASE("the kernels of each instruction set scatter an update") {
  testing::Random random(7);
  for (const PanelKernels& kernels : runnable_kernels()) {
    for (const int height : {1, 7, 24, 33, 130}) {
      const int depth = std::min(height, widest_panel);
      const int columns = (depth + 1) / 2;
      Vector storage = random.vector(height * depth + kernel_overrun);
      const Matrix S = storage.head(height * depth).reshaped(height, depth);
      const Vector pivots = random.vector(depth);
      std::vector<int> position(height);
      for (int i = 0; i < height; ++i) position[i] = i + i / 19;

      const int size = position.back() + 1;
      Matrix target = Matrix::Zero(size, size);
      Vector scratch(kernel_scratch);
      kernels.update({storage.data(), height, depth, height}, pivots.data(), columns,
                     position.data(), {target.data(), size, size, size}, scratch.data());

      Matrix expected = Matrix::Zero(size, size);
      expected(position, std::vector(position.begin(), position.begin() + columns)) =
          -S * pivots.asDiagonal() * S.topRows(columns).transpose();
      CHECK(Matrix((target - expected).triangularView<Eigen::Lower>()).norm() < 1e-12);
    }
  }
}
