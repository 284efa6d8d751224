#include "solver/blocks/lockstep.hpp"

namespace saddle::internal::by_blocks {

Lockstep::Lockstep(Team& team, const Options& options) : team_(team) {
  rank_ = team.rank();
  size_ = team.size();
  team.together([&] { own_.set_options(options); });
}

Options Lockstep::options() {
  Options options = own_.options();
  if (size_ == 1) return options;
  options.time_limit = infinity;
  options.stop = stop_.get_token();
  if (!options.on_iteration) return options;
  options.on_iteration = [this](const Iteration& iteration) {
    dismissed_ = !own_.options().on_iteration(iteration) || dismissed_;
    return true;
  };
  return options;
}

void Lockstep::meet() {
  constexpr double go_on = 0, out_of_time = 1, cancel = 2;
  const std::optional<Status> limit = dismissed_ ? Status::cancelled : own_.interruption();
  double news = !limit ? go_on : *limit == Status::time_limit ? out_of_time : cancel;
  try {
    team_.max({&news, 1});
  } catch (...) {
    known_to_all_ = std::current_exception();
    throw;
  }
  if (news != go_on && stop_.request_stop()) timed_out_ = news == out_of_time;
}

void Lockstep::announce_failure() {
  if (std::current_exception() == known_to_all_) return;
  team_.attempt([] { throw; });
  meet();
}

void Lockstep::reduce(Reduction kind, std::span<double> values, std::span<double> more) {
  meet();
  if (values.empty() && more.empty()) return;
  kind == Reduction::sum ? team_.sum(values, more) : team_.max(values);
}

void Lockstep::gather(std::span<const std::byte> own, std::span<std::byte> all) {
  meet();
  team_.gather(own, all);
}

}  // namespace saddle::internal::by_blocks
