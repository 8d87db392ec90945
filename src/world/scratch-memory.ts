let block = Buffer.allocUnsafeSlow(0)
let used = 0
let isInUse = false

/**
 * Runs `work` with an allocator whose buffers are valid only until it returns. Region files are megabytes
 * each, and left to the garbage collector they pile up far faster than it frees them.
 */
export function withScratchMemory<T>(work: (allocate: (length: number) => Buffer) => T): T {
  const start = used
  const isOutermost = !isInUse
  isInUse = true
  try {
    return work(allocate)
  } finally {
    if (isOutermost && used > block.length) block = Buffer.allocUnsafeSlow(Math.ceil(used * 1.25))
    used = start
    isInUse = !isOutermost
  }
}

function allocate(length: number): Buffer {
  used += length
  return used <= block.length ? block.subarray(used - length, used) : Buffer.allocUnsafeSlow(length)
}
