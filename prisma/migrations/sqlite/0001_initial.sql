-- CreateTable
CREATE TABLE "ApiKey" (
    "name" TEXT NOT NULL PRIMARY KEY,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "cohorts" TEXT,
    "createdAt" REAL NOT NULL,
    "expiresAt" REAL NOT NULL,
    "revokedAt" REAL
);

-- CreateTable
CREATE TABLE "RequestCount" (
    "actor" TEXT NOT NULL,
    "minute" INTEGER NOT NULL,
    "claimed" INTEGER NOT NULL,

    PRIMARY KEY ("actor", "minute")
);

-- CreateTable
CREATE TABLE "AuditEvent" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "at" REAL NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "patients" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "BulkExport" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "actor" TEXT NOT NULL,
    "request" TEXT NOT NULL,
    "cohortId" TEXT,
    "types" TEXT NOT NULL,
    "since" REAL,
    "createdAt" REAL NOT NULL
);

-- CreateTable
CREATE TABLE "Artifact" (
    "key" TEXT NOT NULL PRIMARY KEY,
    "step" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "spec" TEXT NOT NULL,
    "version" TEXT,
    "factsDigest" TEXT,
    "donorCohortId" TEXT,
    "donorIds" TEXT,
    "summary" TEXT,
    "reason" TEXT,
    "files" TEXT NOT NULL,
    "checksums" TEXT NOT NULL DEFAULT '[]',
    "bytes" REAL NOT NULL,
    "pinned" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" REAL NOT NULL,
    "usedAt" REAL NOT NULL,
    CONSTRAINT "Artifact_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Job" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "step" TEXT NOT NULL,
    "patientId" TEXT,
    "parentId" TEXT,
    "task" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "priority" INTEGER NOT NULL DEFAULT 0,
    "progress" REAL NOT NULL DEFAULT 0,
    "message" TEXT,
    "result" TEXT,
    "cancelled" BOOLEAN NOT NULL DEFAULT false,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "owner" TEXT,
    "requestedBy" TEXT,
    "createdAt" REAL NOT NULL,
    "updatedAt" REAL NOT NULL
);

-- CreateTable
CREATE TABLE "Patient" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "code" TEXT NOT NULL,
    "timeZone" TEXT NOT NULL,
    "simulated" BOOLEAN NOT NULL DEFAULT false,
    "implantedAt" REAL,
    "attributes" TEXT NOT NULL DEFAULT '{}',
    "createdAt" REAL NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "factsDigest" TEXT NOT NULL DEFAULT '',
    "dataStart" REAL,
    "dataEnd" REAL,
    "seizureCount" INTEGER NOT NULL DEFAULT 0,
    "recordingCount" INTEGER NOT NULL DEFAULT 0,
    "hasEeg" BOOLEAN NOT NULL DEFAULT false,
    "hasCounts" BOOLEAN NOT NULL DEFAULT false,
    "hasClips" BOOLEAN NOT NULL DEFAULT false
);

-- CreateTable
CREATE TABLE "Cohort" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "description" TEXT,
    "createdAt" REAL NOT NULL
);

-- CreateTable
CREATE TABLE "Membership" (
    "cohortId" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "joinedAt" REAL NOT NULL,

    PRIMARY KEY ("cohortId", "patientId"),
    CONSTRAINT "Membership_cohortId_fkey" FOREIGN KEY ("cohortId") REFERENCES "Cohort" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "Membership_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "ImportedSource" (
    "patientId" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "contentKey" TEXT,
    "placeKey" TEXT,
    "recordingId" TEXT,
    "findings" TEXT NOT NULL DEFAULT '[]',
    "importedAt" REAL NOT NULL,

    PRIMARY KEY ("patientId", "fingerprint"),
    CONSTRAINT "ImportedSource_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Recording" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "patientId" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "contentDigest" TEXT NOT NULL,
    "start" REAL,
    "end" REAL,
    "clockTrusted" BOOLEAN NOT NULL,
    "hasSignal" BOOLEAN NOT NULL,
    "channels" TEXT NOT NULL,
    "segments" TEXT NOT NULL,
    "findings" TEXT NOT NULL,
    "clip" TEXT,
    "files" TEXT NOT NULL,
    "importedAt" REAL NOT NULL,
    CONSTRAINT "Recording_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Annotation" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "recordingId" TEXT NOT NULL,
    "secondsIntoRecording" REAL NOT NULL,
    "durationSeconds" REAL,
    "text" TEXT NOT NULL,
    CONSTRAINT "Annotation_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "ObservedSpan" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "patientId" TEXT NOT NULL,
    "recordingId" TEXT,
    "fingerprint" TEXT,
    "start" REAL NOT NULL,
    "end" REAL NOT NULL,
    CONSTRAINT "ObservedSpan_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "ObservedSpan_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "ForecastSet" (
    "patientId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "contentDigest" TEXT NOT NULL,
    "content" TEXT NOT NULL,

    PRIMARY KEY ("patientId", "name"),
    CONSTRAINT "ForecastSet_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Seizure" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "patientId" TEXT NOT NULL,
    "recordingId" TEXT,
    "onset" REAL,
    "offset" REAL,
    "precision" REAL,
    "secondsIntoRecording" REAL,
    "durationSeconds" REAL,
    "type" TEXT,
    "sources" TEXT NOT NULL,
    "removed" BOOLEAN NOT NULL DEFAULT false,
    CONSTRAINT "Seizure_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "Seizure_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "SeizureChange" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "seizureId" TEXT NOT NULL,
    "at" REAL NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "before" TEXT,
    "after" TEXT,
    CONSTRAINT "SeizureChange_seizureId_fkey" FOREIGN KEY ("seizureId") REFERENCES "Seizure" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Pin" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "patientId" TEXT NOT NULL,
    "modelKey" TEXT NOT NULL,
    "experiment" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "grace" REAL NOT NULL,
    "pinnedAt" REAL NOT NULL,
    "pinnedBy" TEXT NOT NULL,
    "endedAt" REAL,
    "issuesFrom" REAL NOT NULL,
    "checkedUntil" REAL,
    "reason" TEXT,
    "issuedCount" INTEGER NOT NULL DEFAULT 0,
    "revision" INTEGER NOT NULL DEFAULT 0,
    CONSTRAINT "Pin_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "IssuedForecast" (
    "pinId" TEXT NOT NULL,
    "sequence" INTEGER NOT NULL,
    "patientId" TEXT NOT NULL,
    "issuedAt" REAL NOT NULL,
    "from" REAL NOT NULL,
    "to" REAL NOT NULL,
    "probability" REAL NOT NULL,
    "level" TEXT NOT NULL,
    "warning" BOOLEAN NOT NULL,
    "startsWarning" BOOLEAN NOT NULL,
    "baseRate" REAL NOT NULL,
    "recordedAt" REAL NOT NULL,
    "late" BOOLEAN NOT NULL,

    PRIMARY KEY ("pinId", "sequence"),
    CONSTRAINT "IssuedForecast_pinId_fkey" FOREIGN KEY ("pinId") REFERENCES "Pin" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "IssuedForecast_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "ApiKey_hash_key" ON "ApiKey"("hash");

-- CreateIndex
CREATE INDEX "AuditEvent_at_idx" ON "AuditEvent"("at");

-- CreateIndex
CREATE INDEX "AuditEvent_action_idx" ON "AuditEvent"("action");

-- CreateIndex
CREATE INDEX "Artifact_patientId_step_createdAt_idx" ON "Artifact"("patientId", "step", "createdAt");

-- CreateIndex
CREATE INDEX "Artifact_usedAt_idx" ON "Artifact"("usedAt");

-- CreateIndex
CREATE INDEX "Job_state_updatedAt_idx" ON "Job"("state", "updatedAt");

-- CreateIndex
CREATE INDEX "Job_owner_idx" ON "Job"("owner");

-- CreateIndex
CREATE INDEX "Job_parentId_idx" ON "Job"("parentId");

-- CreateIndex
CREATE INDEX "Job_patientId_idx" ON "Job"("patientId");

-- CreateIndex
CREATE UNIQUE INDEX "Patient_code_key" ON "Patient"("code");

-- CreateIndex
CREATE UNIQUE INDEX "Cohort_name_key" ON "Cohort"("name");

-- CreateIndex
CREATE INDEX "Membership_patientId_idx" ON "Membership"("patientId");

-- CreateIndex
CREATE INDEX "Recording_patientId_start_idx" ON "Recording"("patientId", "start");

-- CreateIndex
CREATE INDEX "Annotation_recordingId_idx" ON "Annotation"("recordingId");

-- CreateIndex
CREATE INDEX "ObservedSpan_patientId_start_idx" ON "ObservedSpan"("patientId", "start");

-- CreateIndex
CREATE INDEX "ObservedSpan_recordingId_idx" ON "ObservedSpan"("recordingId");

-- CreateIndex
CREATE INDEX "Seizure_patientId_onset_idx" ON "Seizure"("patientId", "onset");

-- CreateIndex
CREATE INDEX "Seizure_recordingId_idx" ON "Seizure"("recordingId");

-- CreateIndex
CREATE INDEX "SeizureChange_seizureId_idx" ON "SeizureChange"("seizureId");

-- CreateIndex
CREATE INDEX "Pin_patientId_idx" ON "Pin"("patientId");

-- CreateIndex
CREATE INDEX "IssuedForecast_patientId_idx" ON "IssuedForecast"("patientId");

-- CreateIndex
CREATE UNIQUE INDEX "IssuedForecast_pinId_issuedAt_key" ON "IssuedForecast"("pinId", "issuedAt");
