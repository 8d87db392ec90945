import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'

// The program itself, since a version manager's wrapper is slow to start.
const PYTHON = spawnSync('python3', ['-c', 'import sys; print(sys.executable)']).stdout?.toString().trim()
export const HAS_PYTHON = Boolean(PYTHON)

export const mcmeta = (pack, rest = {}) => JSON.stringify({ pack: { description: '', ...pack }, ...rest })

export const withCode = (code) => expect.objectContaining({ code })

/** Each file below a folder, in hexadecimal. */
export function filesIn(dir) {
  const paths = readdirSync(dir, { recursive: true }).filter((path) => statSync(join(dir, path)).isFile())
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(dir, path), 'hex')]))
}

/** The same for a zip, as Python reads it. It checks the checksums. */
export function filesInZip(path) {
  const script = `z = zipfile.ZipFile(sys.argv[1])
print(json.dumps({n: z.read(n).hex() for n in z.namelist() if n[-1] != '/'}))`
  return JSON.parse(python(script, path))
}

export function python(script, ...args) {
  const run = spawnSync(PYTHON, ['-S', '-c', `import json, sys, zipfile\n${script}`, ...args], {
    encoding: 'utf8',
  })
  expect(run.status, run.stderr).toBe(0)
  return run.stdout
}
