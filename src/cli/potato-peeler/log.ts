// PotatoPeeler's log: the same form of line, in the same files, so that either program can take over the other's.
import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { EOL } from 'node:os'
import { join } from 'node:path'
import type { Log } from '../../app/log.ts'
import { messageOf } from '../../codec/errors.ts'
import { printable } from '../../codec/wording.ts'
import type { Flags } from './flags.ts'

const FOLDER = 'peeler_logs'

/** Logs to standard error and to `peeler_0.log`. A file that cannot be written stops nothing else. */
export function openLog(flags: Flags): Log {
  let hasFile = true
  const writer = (level: string) => (message: string) => {
    const line = `[Russet] [${localTime()}] [${level}] ${printable(message)}${EOL}`
    process.stderr.write(line)
    try {
      if (hasFile) append(line, flags)
    } catch (error) {
      hasFile = false
      log.warn(`The log file cannot be written: ${messageOf(error)}`)
    }
  }
  const log: Log = {
    debug: flags.verbose ? writer('FINE') : () => {},
    info: writer('INFO'),
    warn: writer('WARNING'),
    error: writer('SEVERE'),
  }
  return log
}

function append(line: string, { maxLogSize, retainLogFiles }: Flags): void {
  mkdirSync(FOLDER, { recursive: true })
  const size = statSync(fileOf(0), { throwIfNoEntry: false })?.size ?? 0
  if (maxLogSize > 0 && size >= maxLogSize) rotate(retainLogFiles)
  appendFileSync(fileOf(0), line)
}

function rotate(retained: number): void {
  let last = 0
  while (last < retained - 1 && existsSync(fileOf(last))) last++
  rmSync(fileOf(last), { force: true })
  for (let age = last; age > 0; age--) renameSync(fileOf(age - 1), fileOf(age))
}

function fileOf(age: number): string {
  return join(FOLDER, `peeler_${age}.log`)
}

function localTime(): string {
  const now = new Date()
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 19)
    .replace('T', ' ')
}
