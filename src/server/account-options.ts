// What the operator has told Java about account services, as far as it can be seen before the server starts.
import { readFileSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { decodeTextFile } from '../codec/text-file.ts'
import type { Launch } from './launch.ts'

export interface AccountOptions {
  /** `minecraft.api.session.host` is under `session`. */
  hosts: Record<string, string>
  /** An option under which the server ignores host properties, or would be changed by them. */
  override: string | undefined
}

const HOST =
  /-Dminecraft\.api\.(auth|account|session|services|profiles|discovery)\.host=["']?(https?:[^\s"']+)/g
const OVERRIDE = /-Dminecraft\.api\.env=["']?(?:prod|staging)\b|-javaagent:(?:(?!\s-).)*authlib-?injector/i
const SCRIPT = /(?:\.(?:sh|bash|bat|cmd|ps1)|(?:^|[\\/])[^.\\/]+)$/i
const COMMENT = /^\s*(?:#|::|@?rem\s).*$/gim
/** Forge's start script passes this file to Java. */
const FORGE_ARGUMENTS = 'user_jvm_args.txt'
export const MAX_SCRIPT_BYTES = 256 * 1024

export function readAccountOptions(launch: Launch, env: NodeJS.ProcessEnv): AccountOptions {
  const text = launchTextOf(launch, env)
  const hosts = Object.fromEntries([...text.matchAll(HOST)].map(([, name, url]) => [name, url]))
  return { hosts, override: OVERRIDE.exec(text)?.[0] }
}

/** All that may hold options for Java: variables, scripts, argument files and the command line. */
export function launchTextOf({ dir, command, jvmArgs }: Launch, env: NodeJS.ProcessEnv): string {
  const words = command ?? jvmArgs
  const files = words.filter((word) => word.startsWith('@')).map((word) => word.slice(1))
  if (command) files.push(...command.filter((word) => SCRIPT.test(word)), FORGE_ARGUMENTS)
  // In the order in which Java reads them: the last value of a property counts.
  return [
    env.JAVA_TOOL_OPTIONS,
    env.JDK_JAVA_OPTIONS,
    ...files.map((file) => readScript(resolve(dir, file))),
    ...words,
    env._JAVA_OPTIONS,
  ].join('\n')
}

/** Empty for a word that names no script. What is missed here shows in the server's output. */
function readScript(file: string): string {
  try {
    const stats = statSync(file)
    if (!stats.isFile() || stats.size > MAX_SCRIPT_BYTES) return ''
    return decodeTextFile(readFileSync(file)).replace(COMMENT, '')
  } catch {
    return ''
  }
}
