import { createRequire } from 'node:module'

interface Addon {
  tryLock(file: number, options: { shared: boolean }): boolean
}

/** Locks a whole file until its descriptor is closed. False if somebody else has it. */
export function tryLock(file: number, shared: boolean): boolean {
  return loadAddon().tryLock(file, { shared })
}

/** Only when needed, so that all that takes no lock works where the addon has no build. */
function loadAddon(): Addon {
  try {
    return createRequire(import.meta.url)('fs-native-extensions')
  } catch (cause) {
    const needs = 'Windows, macOS or Linux with glibc, which Alpine lacks, on x64 or arm64'
    throw new Error(`its native addon does not load; it needs ${needs}`, { cause })
  }
}
