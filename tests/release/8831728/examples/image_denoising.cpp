// Total-variation denoising, with one block for each row and each column of the image.
// Writes noisy.pgm and denoised.pgm in the working directory.
#include <cmath>
#include <fstream>
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

using namespace saddle;

constexpr Index side = 128;

Matrix shapes() {
  Matrix image = Matrix::Constant(side, side, 0.25);
  image.block(15, 20, 45, 70).fill(0.8);
  for (Index i = 0; i < side; ++i) {
    for (Index j = 0; j < side; ++j) {
      if (std::hypot(i - 85, j - 75) < 30) image(i, j) = 0.55;
    }
  }
  return image;
}

bool write_image(const char* path, const Matrix& image) {
  std::ofstream file(path);
  file << "P2\n" << image.cols() << ' ' << image.rows() << "\n255\n";
  file << (255 * image.array().max(0).min(1)).round().cast<int>() << '\n';
  return file.flush().good();
}

int main() {
  const Matrix clean = shapes();
  const Matrix noisy = clean + 0.25 * Matrix::Random(side, side);

  ConsensusProblem problem{.g = functions::translated(functions::squared_l2(), noisy.reshaped())};
  for (Index line = 0; line < side; ++line) {
    ConsensusBlock row{.f = functions::total_variation(0.2)};
    ConsensusBlock column = row;
    for (Index k = 0; k < side; ++k) {
      row.variables.push_back(line + k * side);
      column.variables.push_back(k + line * side);
    }
    problem.blocks.push_back(row);
    problem.blocks.push_back(column);
  }
  const Result result = solve(problem);
  const Matrix denoised = result.x.reshaped(side, side);

  const double noise_left = (denoised - clean).norm() / (noisy - clean).norm();
  std::cout << result.iterations << " iterations left " << noise_left << " of the noise\n";
  const bool written = write_image("noisy.pgm", noisy) && write_image("denoised.pgm", denoised);
  return result.status == Status::optimal && noise_left < 0.2 && written ? 0 : 1;
}
