// CommonJS, so that `node --require` can load it into the command and each of its threads.
const fs = require('node:fs')
const { syncBuiltinESMExports } = require('node:module')

const CALLS = ['open', 'writeFile', 'fchown', 'fchmod', 'fsync', 'rename', 'link', 'rm', 'mkdir', 'chown']

/**
 * Calls `onStep({ call, path, file })` before each call that changes the file system, or for a write when half
 * of it is done. Returns what ends that.
 */
exports.watchSteps = (onStep) => {
  const real = Object.fromEntries(CALLS.map((call) => [call, fs[`${call}Sync`]]))
  const paths = new Map()
  let isInside = false
  // Node's own modules, such as that of cpSync, keep the functions that they find when they are first loaded.
  let hasEnded = false

  function take(call, target, ...rest) {
    const step = { call, path: paths.get(target) ?? String(target), file: target }
    if (call === 'writeFile') {
      const half = rest[0].length >> 1
      real.writeFile(target, rest[0].slice(0, half))
      onStep(step)
      return real.writeFile(target, rest[0].slice(half), { flag: 'a' })
    }
    const changesNothing = call === 'open' ? !/^[wa]/.test(rest[0]) : call === 'rm' && !fs.existsSync(target)
    if (!changesNothing) onStep(step)
    const result = real[call](target, ...rest)
    if (call === 'open') paths.set(result, step.path)
    return result
  }

  for (const call of CALLS) {
    fs[`${call}Sync`] = (...args) => {
      if (isInside || hasEnded) return real[call](...args)
      isInside = true
      try {
        return take(call, ...args)
      } finally {
        isInside = false
      }
    }
  }
  syncBuiltinESMExports()
  return () => {
    hasEnded = true
    for (const call of CALLS) fs[`${call}Sync`] = real[call]
    syncBuiltinESMExports()
  }
}
