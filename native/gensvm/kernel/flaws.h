#pragma once

#include "gensvm/training_set.h"

namespace gensvm_pcp::gensvm {

// Why a kernel cannot learn much from its rows, whatever the other settings.
enum class KernelFlaw {
  none,
  // A typical row resembles no other.
  identity,
  // Every row resembles every other alike.
  constant,
  // Some column is too small beside the others for the kernel to see it.
  lopsided
};

// Judges by a sample of the kernel matrix's rows. `none` for the linear kernel.
KernelFlaw find_flaw(const TrainingSet& set, Context& context);

}  // namespace gensvm_pcp::gensvm
