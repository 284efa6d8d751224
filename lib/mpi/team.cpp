#include "mpi/team.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <string>
#include <utility>

#include "core/error.hpp"

namespace saddle::internal {
namespace {

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw Error(fmt::format("MPI failed: {}", text.data()));
}

// An exception in a form that can be sent.
struct Failure {
  enum Kind { other, input, file, interruption };

  static Failure of(const std::exception_ptr& thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Interruption& stop) {
      return {interruption, stop.status, stop.message};
    } catch (const std::bad_alloc&) {
      return {interruption, Status::out_of_memory, {}};
    } catch (const InputError& error) {
      return {input, {}, error.what()};
    } catch (const FileError& error) {
      return {file, {}, error.what()};
    } catch (const std::exception& error) {
      return {other, {}, error.what()};
    } catch (...) {
      return {other, {}, "a rank threw something that is no std::exception"};
    }
  }

  void broadcast(int root, MPI_Comm communicator) {
    std::array<int, 3> header{kind, static_cast<int>(status), static_cast<int>(message.size())};
    check_mpi(MPI_Bcast(header.data(), header.size(), MPI_INT, root, communicator));
    kind = static_cast<Kind>(header[0]);
    status = static_cast<Status>(header[1]);
    message.resize(header[2]);
    check_mpi(MPI_Bcast(message.data(), header[2], MPI_CHAR, root, communicator));
  }

  [[noreturn]] void raise() const {
    if (kind == interruption) throw Interruption{status, message};
    if (kind == input) throw InputError(message);
    if (kind == file) throw FileError(message);
    throw Error(message);
  }

  Kind kind = other;
  Status status{};
  std::string message;
};

}  // namespace

MpiTeam::MpiTeam(MPI_Comm communicator) {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started == 0 || ended != 0) refuse("call saddle::mpi between MPI_Init and MPI_Finalize");
  if (communicator == MPI_COMM_NULL) refuse("the communicator is MPI_COMM_NULL");
  check_mpi(MPI_Comm_dup(communicator, &communicator_));
  check_mpi(MPI_Comm_rank(communicator_, &rank_));
  check_mpi(MPI_Comm_size(communicator_, &size_));
}

MpiTeam::~MpiTeam() { MPI_Comm_free(&communicator_); }

void MpiTeam::reduce(Reduction kind, std::span<double> values, std::span<double> more) {
  buffer_.assign(values.begin(), values.end());
  buffer_.insert(buffer_.end(), more.begin(), more.end());
  buffer_.push_back(failure_ ? 1 : 0);
  // A maximum with NaN depends on the order of its arguments, which may differ between ranks.
  if (kind == Reduction::max) {
    std::ranges::replace_if(
        buffer_, [](double value) { return std::isnan(value); }, infinity);
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, buffer_.data(), static_cast<int>(buffer_.size()),
                          MPI_DOUBLE, kind == Reduction::sum ? MPI_SUM : MPI_MAX, communicator_));
  if (buffer_.back() > 0) throw_first_failure();
  std::copy_n(buffer_.begin(), values.size(), values.begin());
  std::copy_n(buffer_.begin() + std::ssize(values), more.size(), more.begin());
}

void MpiTeam::gather(std::span<const std::byte> own, std::span<std::byte> all) {
  const auto size = static_cast<int>(own.size());
  check_mpi(MPI_Allgather(own.data(), size, MPI_BYTE, all.data(), size, MPI_BYTE, communicator_));
}

// An error outranks a limit that another rank reached at the same time.
void MpiTeam::throw_first_failure() {
  const std::exception_ptr own = std::exchange(failure_, nullptr);
  Failure failure = own ? Failure::of(own) : Failure{};
  int priority = !own ? 2 * size_ : failure.kind == Failure::interruption ? size_ + rank_ : rank_;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &priority, 1, MPI_INT, MPI_MIN, communicator_));
  const int root = priority % size_;
  failure.broadcast(root, communicator_);
  if (rank_ == root && failure.kind != Failure::interruption) std::rethrow_exception(own);
  failure.raise();
}

}  // namespace saddle::internal
