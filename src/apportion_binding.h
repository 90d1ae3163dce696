#pragma once

#include <napi.h>

namespace gensvm_pcp {

// Exports apportionOpen, apportionFit, apportionFitNow and apportionDisplace.
void register_apportion(Napi::Object exports);

}  // namespace gensvm_pcp
