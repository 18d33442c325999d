import { defineConfig } from "vitest/config";

// The limit only catches hangs: speed is measured under bench/, never by a test.
export default defineConfig({ test: { include: ["tests/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 } });
