const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const

export interface LongTask {
  signal: AbortSignal
  onProgress(fraction: number): void
}

/** Runs work with a progress bar on a terminal. The first Ctrl-C asks it to stop, and the second kills it. */
export async function runLongTask<T>(label: string, work: (task: LongTask) => Promise<T>): Promise<T> {
  const abort = new AbortController()
  const stop = () => abort.abort()
  for (const signal of STOP_SIGNALS) process.once(signal, stop)
  const bar = process.stderr.isTTY ? await startBar(label) : undefined
  try {
    return await work({ signal: abort.signal, onProgress: (fraction) => bar?.update(fraction * 1000) })
  } finally {
    bar?.stop()
    for (const signal of STOP_SIGNALS) process.off(signal, stop)
  }
}

async function startBar(label: string): Promise<{ update(value: number): void; stop(): void }> {
  const { SingleBar } = await import('cli-progress')
  const bar = new SingleBar({
    format: `${label} [{bar}] {percentage}%`,
    clearOnComplete: true,
    linewrap: true,
  })
  bar.start(1000, 0)
  return bar
}
