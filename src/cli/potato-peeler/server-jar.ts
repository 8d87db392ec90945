import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import type { Log } from '../../app/log.ts'
import { codeOf, messageOf } from '../../codec/errors.ts'

interface ServerJar {
  jar: string
  jvmOptions: string[]
  serverArgs: string[]
  isUnderNohup: boolean
}

const IS_WINDOWS = process.platform === 'win32'
const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', IS_WINDOWS ? 'SIGBREAK' : 'SIGQUIT']

/** Runs the server on this process's console, and returns its exit status as a shell would give it. */
export async function runServerJar(
  { jar, jvmOptions, serverArgs, isUnderNohup }: ServerJar,
  log: Log,
): Promise<number> {
  if (!existsSync(jar)) {
    log.error(`The server cannot be started: there is no file ${jar}`)
    return 1
  }
  const args = [...jvmOptions, '-jar', jar, ...serverArgs]
  log.info(`Starting ${jar}`)
  log.debug(`Java's arguments are ${JSON.stringify(args)}`)
  const signals = SIGNALS.filter((signal) => !(isUnderNohup && signal === 'SIGHUP'))
  // On Windows the console tells the server itself, and a signal from here would kill it unsaved.
  for (const signal of signals) process.on(signal, () => IS_WINDOWS || server.kill(signal))
  const server = spawn('java', args, { stdio: 'inherit', detached: isUnderNohup })
  try {
    const [status, signal] = (await once(server, 'exit')) as [number | null, NodeJS.Signals]
    return status ?? 128 + constants.signals[signal]
  } catch (error) {
    const reason = codeOf(error) === 'ENOENT' ? 'there is no java on the PATH' : messageOf(error)
    log.error(`The server cannot be started: ${reason}`)
    return 1
  }
}
