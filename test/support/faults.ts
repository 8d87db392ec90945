import { execFile } from 'node:child_process'
import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, statfsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import changeInRegion from '../../src/edit/change/change-task.ts'
import deleteInRegion from '../../src/edit/delete-task.ts'
import exportRegion from '../../src/edit/export-task.ts'
import importIntoRegion from '../../src/edit/import/import-task.ts'
import surveyRegion from '../../src/edit/import/survey-task.ts'
import selectInRegion from '../../src/edit/select-task.ts'
import peelRegion from '../../src/peel/peel-task.ts'
import scanRegion from '../../src/peel/scan-task.ts'
import undoRegion from '../../src/world/undo-task.ts'
import { RUSSET } from './cli.ts'
import { tempDir } from './temp.ts'

const PRELOAD = fileURLToPath(new URL('fault.cjs', import.meta.url))
const { watchSteps } = createRequire(import.meta.url)('./fs-steps.cjs')
/** A sweep makes and flushes thousands of files, which takes several times as long on a disk. */
const IN_MEMORY = ['/dev/shm'].filter(existsSync).find((dir) => {
  const { bavail, bsize } = statfsSync(dir)
  return bavail * bsize > 2 ** 30
})
const TASKS = {
  'edit/select-task.js': selectInRegion,
  'edit/delete-task.js': deleteInRegion,
  'edit/export-task.js': exportRegion,
  'edit/change/change-task.js': changeInRegion,
  'edit/import/survey-task.js': surveyRegion,
  'edit/import/import-task.js': importIntoRegion,
  'peel/scan-task.js': scanRegion,
  'peel/peel-task.js': peelRegion,
  'world/undo-task.js': undoRegion,
}

/** Runs the built command with something going wrong, as `fault.cjs` describes it. */
export function russetWith(fault, args, nodeOptions = '') {
  const NODE_OPTIONS = `--require ${JSON.stringify(PRELOAD)} ${nodeOptions}`
  const env = { ...process.env, NODE_OPTIONS, FAULT: JSON.stringify(fault) }
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [RUSSET, ...args],
      { env, timeout: 50_000 },
      (_, stdout, stderr) => resolve({ status: child.exitCode, signal: child.signalCode, stdout, stderr }),
    )
  })
}

/** Stands in for `RegionWorkers`, so that `withSteps` sees the tasks' steps. */
export const THIS_THREAD = {
  async each(module, inputs, onResult, signal) {
    for (const input of inputs) if (!signal?.aborted) onResult(TASKS[module](input), input)
  },
}

/** Runs `work`, and `onStep` at each change that this thread makes to the file system. */
export async function withSteps(onStep, work) {
  const stop = watchSteps(onStep)
  try {
    return await work()
  } finally {
    stop()
  }
}

/** Copies of a world as a kill would leave it at each step of `work`. Far quicker than a process for each. */
export async function statesDuring(world, work, calls = /open|writeFile|mkdir|rename|link|rm/) {
  const states = []
  await withSteps(({ call }) => calls.test(call) && states.push(copyOf(world)), work)
  return states
}

/** A copy of a world with the undo data beside it. Files that are hard links of each other still are. */
export function copyOf(world) {
  const [from, to] = [dirname(world), tempDir({}, IN_MEMORY)]
  const copies = new Map()
  for (const path of readdirSync(from, { recursive: true }).sort()) {
    const stats = statSync(join(from, path))
    if (stats.isDirectory()) mkdirSync(join(to, path))
    else if (copies.has(stats.ino)) linkSync(copies.get(stats.ino), join(to, path))
    else copyFileSync(join(from, path), join(to, path))
    copies.set(stats.ino, join(to, path))
  }
  return world.replace(from, to)
}
