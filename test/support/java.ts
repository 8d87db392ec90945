import { spawnSync } from 'node:child_process'

export const HAS_JDK = spawnSync('javac', ['-version']).status === 0
