#pragma once

namespace debiaslp::detail::cores {

/// The cores that this process may run on.
int available();

/// Counts a caller's thread as busy, even if every core is.
void occupy();
/// Counts one more thread as busy if a core is free.
bool try_occupy();
void release();
/// Releases a core if more threads are busy than there are cores.
bool release_if_oversubscribed();

}  // namespace debiaslp::detail::cores
