#include <doctest/doctest.h>

#include <Eigen/LU>
#include <numeric>

#include "linalg/lu/basis_lu.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

using internal::BasisLu;
using internal::Csc;
using internal::IndexedVector;

struct Columns {
  explicit Columns(const Matrix& A) : dense(A.rows(), A.cols() + A.rows()) {
    dense << A, -Matrix::Identity(A.rows(), A.rows());
    sparse = dense.sparseView();
  }
  Matrix dense;
  SparseMatrix sparse;
};

IndexedVector indexed(const Vector& values) {
  IndexedVector v(static_cast<int>(values.size()));
  for (int i = 0; i < values.size(); ++i) {
    if (values[i] != 0) v.insert(i, values[i]);
  }
  return v;
}

Vector plain(const IndexedVector& v) {
  Vector values = Vector::Zero(v.size());
  for (const int i : v.nonzeros()) values[i] = v[i];
  return values;
}

void check_solves(BasisLu& lu, const Matrix& B, Random& random) {
  for (const Vector& b :
       {random.vector(B.rows()), Vector(Vector::Unit(B.rows(), random.below(B.rows())))}) {
    IndexedVector x = indexed(b), y = indexed(b);
    lu.solve(x);
    lu.solve_transposed(y);
    CHECK((B * plain(x) - b).norm() < 1e-9 * (1 + plain(x).norm()));
    CHECK((B.transpose() * plain(y) - b).norm() < 1e-9 * (1 + plain(y).norm()));
  }
}

TEST_CASE("the factors solve with the basis through many updates") {
  for (const auto& [rows, per_column] : {std::pair{7, 2}, {130, 3}, {60, 30}}) {
    Random random(rows);
    const Columns columns{Matrix(random.sparse(rows, 3 * rows, per_column))};
    std::vector<int> basis(rows);
    std::iota(basis.begin(), basis.end(), 3 * rows);
    BasisLu lu(rows);
    CHECK(!lu.factor(Csc(columns.sparse), basis));
    for (int step = 0; step < 300; ++step) {
      const int entering = static_cast<int>(random.below(3 * rows));
      IndexedVector column = indexed(columns.dense.col(entering)), row(rows);
      lu.solve_entering(column);
      int position = 0;
      if (plain(column).cwiseAbs().maxCoeff(&position) < 0.1) continue;
      if (step % 2 == 0) {
        lu.solve_leaving(position, row);
      } else {
        lu.prepare_entering(indexed(columns.dense.col(entering)));
        lu.prepare_leaving(position);
      }
      CHECK(lu.update(column[position]));
      basis[position] = entering;
      if (lu.is_worn(2e4)) CHECK(!lu.factor(Csc(columns.sparse), basis));
      if (step % 10 == 0) check_solves(lu, columns.dense(Eigen::indexing::all, basis), random);
    }
  }
}

TEST_CASE("columns of any number and rank become a basis that keeps as many as are independent") {
  constexpr int rows = 40, rank = 29;
  for (const int per_column : {3, 25}) {
    for (const int count : {0, 12, rows, 70}) {
      Random random(count + per_column);
      const Matrix A =
          Matrix(random.sparse(rows, rank, per_column)) * Matrix(random.sparse(rank, 70, 2));
      const Columns columns(A);
      std::vector<int> basis(count);
      std::iota(basis.begin(), basis.end(), 0);
      BasisLu lu(rows);
      CHECK(lu.factor(Csc(columns.sparse), basis));
      REQUIRE(basis.size() == rows);
      const Index expected =
          count == 0 ? 0 : Eigen::FullPivLU<Matrix>(A.leftCols(count)).setThreshold(1e-11).rank();
      CHECK(std::ranges::count_if(basis, [&](int j) { return j < A.cols(); }) == expected);
      check_solves(lu, columns.dense(Eigen::indexing::all, basis), random);
    }
  }
}

}  // namespace
}  // namespace saddle::testing
