import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Plain JavaScript in hundreds of files, which Node loads far faster by itself.
    server: { deps: { external: [/src\/protocol\/generated/] } },
    // Limits for a hang, not measures of speed: many tests start real processes on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
