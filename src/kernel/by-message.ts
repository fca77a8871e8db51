/** Kernels that were registered by earlier releases start this file. */

import './start';
