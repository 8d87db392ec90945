// Loaded into the measured process, which it lets the benchmark ask what it holds after a full collection.
process.on('message', () => {
  globalThis.gc()
  // Buffers are freed a moment after the collection that finds them dead.
  setTimeout(() => {
    globalThis.gc()
    const { heapUsed, external } = process.memoryUsage()
    process.send(heapUsed + external)
  }, 100)
})
process.channel?.unref()
