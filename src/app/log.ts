import { join } from 'node:path'
import type { Writable } from 'node:stream'
import { multistream, pino } from 'pino'
import { prettyFactory } from 'pino-pretty'
import { createStream } from 'rotating-file-stream'
import { printable } from '../codec/wording.ts'
import type { Config } from './config/load.ts'

export type Log = Record<'debug' | 'info' | 'warn' | 'error', (message: string) => void>

const MAX_UNWRITTEN_BYTES = 4 << 20
const REOPEN_DELAY = 60_000

/** Logs to `terminal`, and as JSON to rotated files. A failing file or terminal stops nothing else. */
export function openLog(
  { log: { level, format }, stateDir }: Pick<Config, 'log' | 'stateDir'>,
  terminal: Writable & { isTTY?: boolean },
): Log & { close(): Promise<void> } {
  let failedAt: number | undefined
  const openFile = (): { stream: Writable; closed: Promise<void> } => {
    failedAt = undefined
    const stream = createStream('russet.log', { path: join(stateDir, 'logs'), size: '10M', rotate: 5 })
    stream.on('error', (error) => {
      failedAt = performance.now()
      logger.warn(`The log file cannot be written: ${error.message}`)
    })
    return { stream, closed: new Promise((resolve) => stream.once('close', resolve)) }
  }
  let file = openFile()
  const writeToFile = (line: string): void => {
    // One failed write ends a stream for good, but a full disk passes.
    if (failedAt !== undefined && performance.now() - failedAt >= REOPEN_DELAY) file = openFile()
    writeOrDrop(file.stream, line)
  }
  const pretty = prettyFactory({
    colorize: terminal.isTTY === true && !process.env.NO_COLOR,
    translateTime: 'SYS:HH:MM:ss',
    messageFormat: (entry, key) => printable(String(entry[key])),
  })
  const show = format === 'json' ? (line: string): string => line : pretty
  const logger = pino(
    { level, base: { name: 'russet' } },
    multistream([
      { level, stream: { write: (line: string) => writeOrDrop(terminal, show(line)) } },
      { level, stream: { write: writeToFile } },
    ]),
  )
  return {
    debug: (message) => logger.debug(message),
    info: (message) => logger.info(message),
    warn: (message) => logger.warn(message),
    error: (message) => logger.error(message),
    close: () => {
      file.stream.end()
      return file.closed
    },
  }
}

/** Output that nobody reads is lost, rather than piling up in memory. */
export function writeOrDrop(stream: Writable, text: string): void {
  if (stream.writable && stream.writableLength < MAX_UNWRITTEN_BYTES) stream.write(text)
}
