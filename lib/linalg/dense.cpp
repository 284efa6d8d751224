// Products and triangular solves.
#include "linalg/dense.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/fortran.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal::dense {
namespace {

// BLAS repacks the shared operand for each tile, which costs a few percent at this width.
constexpr Index tile_width = 96;

// About 40 microseconds of multiplications: less does not repay waking a thread.
constexpr Index parallel_multiplications = 1'000'000;

// So few multiplications are done before BLAS has taken its locks.
constexpr Index tiny_product = 125;

// With one vector and no more entries than this, a loop ends before BLAS has taken its locks.
constexpr Index tiny_entries = 256;

// Up to this order, BLAS's general product is the only call that repays its locks and its packing.
constexpr Index tiny_order = 24;

int stride(const auto& A) {
  return static_cast<int>(std::max<Index>({A.outerStride(), A.rows(), 1}));
}
char operation(bool transposed) { return transposed ? 'T' : 'N'; }

// Calls body(begin, count) on an even number of tiles of [0, size), or on all of it if it is cheap.
template <class Body>
void for_each_tile(int threads, Index size, Index multiplications, const Body& body) {
  if (size == 0) return;
  const SerialBlas serial;
  const Index count = multiplications < parallel_multiplications || size < 16
                          ? 1
                          : 2 * std::max<Index>(1, size / (2 * tile_width));
  const auto edge = [&](Index t) { return t == count ? size : size * t / count / 8 * 8; };
  parallel_for(threads, count, [&](Index t) {
    const BlasCall call;
    body(edge(t), edge(t + 1) - edge(t));
  });
}

// The block of C at (row, column), of the given size.
void multiply_block(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView& C,
                    const Product& form, Index row, Index column, int rows, int columns) {
  const char op_a = operation(form.transpose_a), op_b = operation(form.transpose_b);
  const int inner = static_cast<int>(form.transpose_a ? A.rows() : A.cols());
  const int lda = stride(A), ldb = stride(B), ldc = stride(C);
  dgemm_(&op_a, &op_b, &rows, &columns, &inner, &form.alpha,
         A.data() + row * (form.transpose_a ? lda : 1), &lda,
         B.data() + column * (form.transpose_b ? 1 : ldb), &ldb, &form.beta,
         C.data() + row + column * ldc, &ldc, 1, 1);
}

void apply_triangle(decltype(dtrsm_) routine, const ConstMatrixView& L, MatrixView& B,
                    const Triangle& form) {
  const char side = form.on_right ? 'R' : 'L', op = operation(form.transpose);
  const int order = static_cast<int>(L.rows()), ldl = stride(L), ldb = stride(B);
  const double one = 1;
  for_each_tile(form.threads, form.on_right ? B.rows() : B.cols(), B.size() * order / 2,
                [&](Index begin, int count) {
                  routine(&side, "L", &op, "N", form.on_right ? &count : &order,
                          form.on_right ? &order : &count, &one, L.data(), &ldl,
                          B.data() + begin * (form.on_right ? 1 : ldb), &ldb, 1, 1, 1, 1);
                });
}

// Both take four columns at a time.
void substitute_forward(const ConstMatrixView& L, double* x) {
  const Index order = L.rows(), stride = L.outerStride();
  for (Index first = 0; first < order; first += 4) {
    const Index end = std::min(first + 4, order);
    for (Index j = first; j < end; ++j) {
      x[j] *= 1 / L(j, j);
      for (Index i = j + 1; i < end; ++i) x[i] -= L(i, j) * x[j];
    }
    if (end == order) break;
    const double *a = L.data() + first * stride, *b = a + stride, *c = b + stride, *d = c + stride;
    const double xa = x[first], xb = x[first + 1], xc = x[first + 2], xd = x[first + 3];
#pragma omp simd
    for (Index i = end; i < order; ++i) x[i] -= xa * a[i] + xb * b[i] + xc * c[i] + xd * d[i];
  }
}

void substitute_backward(const ConstMatrixView& L, double* x) {
  const Index order = L.rows();
  for (Index end = order; end > 0; end -= 4) {
    const Index first = std::max<Index>(end - 4, 0);
    Quad sums[4] = {}, known, entries;
    for (Index i = order - 4; i >= end; i -= 4) {
      load(known, x + i);
#pragma GCC unroll 4
      for (Index c = 0; c < 4; ++c) {
        load(entries, L.col(std::max<Index>(end - 1 - c, 0)).data() + i);
        sums[c] += entries * known;
      }
    }
    for (Index j = end - 1; j >= first; --j) {
      double rest = x[j] - total(sums[end - 1 - j]);
      for (Index i = end - 1; i > j; --i) rest -= L(i, j) * x[i];
      x[j] = rest * (1 / L(j, j));
    }
  }
}

void multiply_tiny(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView& C,
                   const Product& form) {
  const Index inner = form.transpose_a ? A.rows() : A.cols();
  const auto steps = [](const ConstMatrixView& M, bool transposed) {
    return transposed ? std::pair(M.outerStride(), Index{1}) : std::pair(Index{1}, M.outerStride());
  };
  const auto [a_down, a_across] = steps(A, form.transpose_a);
  const auto [b_down, b_across] = steps(B, form.transpose_b);
  for (Index j = 0; j < C.cols(); ++j) {
    for (Index i = 0; i < C.rows(); ++i) {
      const double *a = A.data() + i * a_down, *b = B.data() + j * b_across;
      double sum = 0;
      for (Index k = 0; k < inner; ++k) sum += a[k * a_across] * b[k * b_down];
      C(i, j) = form.alpha * sum + (form.beta == 0 ? 0 : form.beta * C(i, j));
    }
  }
}

}  // namespace

void multiply(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView C,
              const Product& form) {
  const Index work = C.size() * (form.transpose_a ? A.rows() : A.cols());
  if (work <= tiny_product) return multiply_tiny(A, B, C, form);
  if (C.rows() > 2 * C.cols()) {
    for_each_tile(form.threads, C.rows(), work, [&](Index begin, int count) {
      multiply_block(A, B, C, form, begin, 0, count, static_cast<int>(C.cols()));
    });
  } else {
    for_each_tile(form.threads, C.cols(), work, [&](Index begin, int count) {
      multiply_block(A, B, C, form, 0, begin, static_cast<int>(C.rows()), count);
    });
  }
}

void multiply_lower(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView C,
                    const Product& form) {
  const Index work = C.size() * (form.transpose_a ? A.rows() : A.cols());
  if (work <= tiny_product) return multiply_tiny(A, B, C, form);
  for_each_tile(form.threads, C.cols(), work, [&](Index begin, int count) {
    multiply_block(A, B, C, form, begin, begin, static_cast<int>(C.rows() - begin), count);
  });
}

void multiply_vector(const ConstMatrixView& A, ConstVectorView x, VectorView y,
                     const Product& form) {
  if (form.beta == 0) y.setZero();
  if (A.size() <= tiny_entries) {
    y *= form.beta;
    for (Index j = 0; j < A.cols(); ++j) {
      if (form.transpose_a) {
        y[j] += form.alpha * A.col(j).dot(x);
      } else {
        y += form.alpha * x[j] * A.col(j);
      }
    }
    return;
  }
  const BlasCall call;
  const char op = operation(form.transpose_a);
  const int rows = static_cast<int>(A.rows()), columns = static_cast<int>(A.cols());
  const int lda = stride(A), step = 1;
  dgemv_(&op, &rows, &columns, &form.alpha, A.data(), &lda, x.data(), &step, &form.beta, y.data(),
         &step, 1);
}

void gram(const ConstMatrixView& A, MatrixView C, const Product& form) {
  Product both = form;
  both.transpose_b = !form.transpose_a;
  if (C.rows() <= tiny_order && form.beta == 0) return multiply(A, A, C, both);
  const char op = operation(form.transpose_a);
  const int inner = static_cast<int>(form.transpose_a ? A.rows() : A.cols());
  const int lda = stride(A), ldc = stride(C);
  for_each_tile(form.threads, C.cols(), C.size() * inner / 2, [&](Index begin, int count) {
    dsyrk_("L", &op, &count, &inner, &form.alpha, A.data() + begin * (form.transpose_a ? lda : 1),
           &lda, &form.beta, &C(begin, begin), &ldc, 1, 1);
    const int below = static_cast<int>(C.rows() - begin - count);
    if (below > 0) multiply_block(A, A, C, both, begin + count, begin, below, count);
  });
}

void mirror_lower(MatrixView A, int threads) {
  for_each_band(threads, A.cols(), [&](Index first, Index end) {
    for (Index j = first + 1; j < A.cols(); ++j) {
      for (Index i = first; i < std::min(j, end); ++i) A(i, j) = A(j, i);
    }
  });
}

void transpose(const ConstMatrixView& A, MatrixView At, int threads) {
  for_each_band(threads, A.cols(), [&](Index first, Index end) {
    for (Index j = 0; j < A.rows(); ++j) {
      for (Index i = first; i < end; ++i) At(i, j) = A(j, i);
    }
  });
}

void multiply_triangular(const ConstMatrixView& L, MatrixView B, const Triangle& form) {
  apply_triangle(dtrmm_, L, B, form);
}

void solve_triangular(const ConstMatrixView& L, MatrixView B, const Triangle& form) {
  if (B.cols() != 1 || form.on_right) return apply_triangle(dtrsm_, L, B, form);
  with_wide_vectors([&] {
    (form.transpose ? substitute_backward(L, B.data()) : substitute_forward(L, B.data()));
  });
}

}  // namespace saddle::internal::dense
