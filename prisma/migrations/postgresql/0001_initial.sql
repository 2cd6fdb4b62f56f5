-- CreateTable
CREATE TABLE "ApiKey" (
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "cohorts" TEXT,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "expiresAt" DOUBLE PRECISION NOT NULL,
    "revokedAt" DOUBLE PRECISION,

    CONSTRAINT "ApiKey_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "RequestCount" (
    "actor" TEXT NOT NULL,
    "minute" INTEGER NOT NULL,
    "claimed" INTEGER NOT NULL,

    CONSTRAINT "RequestCount_pkey" PRIMARY KEY ("actor","minute")
);

-- CreateTable
CREATE TABLE "AuditEvent" (
    "id" SERIAL NOT NULL,
    "at" DOUBLE PRECISION NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "patients" TEXT NOT NULL,

    CONSTRAINT "AuditEvent_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "BulkExport" (
    "id" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "request" TEXT NOT NULL,
    "cohortId" TEXT,
    "types" TEXT NOT NULL,
    "since" DOUBLE PRECISION,
    "createdAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "BulkExport_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Artifact" (
    "key" TEXT NOT NULL,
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
    "bytes" DOUBLE PRECISION NOT NULL,
    "pinned" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "usedAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Artifact_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "Job" (
    "id" TEXT NOT NULL,
    "step" TEXT NOT NULL,
    "patientId" TEXT,
    "parentId" TEXT,
    "task" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "priority" INTEGER NOT NULL DEFAULT 0,
    "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "message" TEXT,
    "result" TEXT,
    "cancelled" BOOLEAN NOT NULL DEFAULT false,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "owner" TEXT,
    "requestedBy" TEXT,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "updatedAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Job_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Patient" (
    "id" TEXT NOT NULL,
    "code" TEXT NOT NULL,
    "timeZone" TEXT NOT NULL,
    "simulated" BOOLEAN NOT NULL DEFAULT false,
    "implantedAt" DOUBLE PRECISION,
    "attributes" TEXT NOT NULL DEFAULT '{}',
    "createdAt" DOUBLE PRECISION NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "factsDigest" TEXT NOT NULL DEFAULT '',
    "dataStart" DOUBLE PRECISION,
    "dataEnd" DOUBLE PRECISION,
    "seizureCount" INTEGER NOT NULL DEFAULT 0,
    "recordingCount" INTEGER NOT NULL DEFAULT 0,
    "hasEeg" BOOLEAN NOT NULL DEFAULT false,
    "hasCounts" BOOLEAN NOT NULL DEFAULT false,
    "hasClips" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "Patient_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Cohort" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT,
    "createdAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Cohort_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Membership" (
    "cohortId" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "joinedAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Membership_pkey" PRIMARY KEY ("cohortId","patientId")
);

-- CreateTable
CREATE TABLE "ImportedSource" (
    "patientId" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "contentKey" TEXT,
    "placeKey" TEXT,
    "recordingId" TEXT,
    "findings" TEXT NOT NULL DEFAULT '[]',
    "importedAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "ImportedSource_pkey" PRIMARY KEY ("patientId","fingerprint")
);

-- CreateTable
CREATE TABLE "Recording" (
    "id" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "contentDigest" TEXT NOT NULL,
    "start" DOUBLE PRECISION,
    "end" DOUBLE PRECISION,
    "clockTrusted" BOOLEAN NOT NULL,
    "hasSignal" BOOLEAN NOT NULL,
    "channels" TEXT NOT NULL,
    "segments" TEXT NOT NULL,
    "findings" TEXT NOT NULL,
    "clip" TEXT,
    "files" TEXT NOT NULL,
    "importedAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Recording_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Annotation" (
    "id" SERIAL NOT NULL,
    "recordingId" TEXT NOT NULL,
    "secondsIntoRecording" DOUBLE PRECISION NOT NULL,
    "durationSeconds" DOUBLE PRECISION,
    "text" TEXT NOT NULL,

    CONSTRAINT "Annotation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ObservedSpan" (
    "id" SERIAL NOT NULL,
    "patientId" TEXT NOT NULL,
    "recordingId" TEXT,
    "fingerprint" TEXT,
    "start" DOUBLE PRECISION NOT NULL,
    "end" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "ObservedSpan_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ForecastSet" (
    "patientId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "contentDigest" TEXT NOT NULL,
    "content" TEXT NOT NULL,

    CONSTRAINT "ForecastSet_pkey" PRIMARY KEY ("patientId","name")
);

-- CreateTable
CREATE TABLE "Seizure" (
    "id" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "recordingId" TEXT,
    "onset" DOUBLE PRECISION,
    "offset" DOUBLE PRECISION,
    "precision" DOUBLE PRECISION,
    "secondsIntoRecording" DOUBLE PRECISION,
    "durationSeconds" DOUBLE PRECISION,
    "type" TEXT,
    "sources" TEXT NOT NULL,
    "removed" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "Seizure_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SeizureChange" (
    "id" SERIAL NOT NULL,
    "seizureId" TEXT NOT NULL,
    "at" DOUBLE PRECISION NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "before" TEXT,
    "after" TEXT,

    CONSTRAINT "SeizureChange_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Pin" (
    "id" TEXT NOT NULL,
    "patientId" TEXT NOT NULL,
    "modelKey" TEXT NOT NULL,
    "experiment" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "grace" DOUBLE PRECISION NOT NULL,
    "pinnedAt" DOUBLE PRECISION NOT NULL,
    "pinnedBy" TEXT NOT NULL,
    "endedAt" DOUBLE PRECISION,
    "issuesFrom" DOUBLE PRECISION NOT NULL,
    "checkedUntil" DOUBLE PRECISION,
    "reason" TEXT,
    "issuedCount" INTEGER NOT NULL DEFAULT 0,
    "revision" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "Pin_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "IssuedForecast" (
    "pinId" TEXT NOT NULL,
    "sequence" INTEGER NOT NULL,
    "patientId" TEXT NOT NULL,
    "issuedAt" DOUBLE PRECISION NOT NULL,
    "from" DOUBLE PRECISION NOT NULL,
    "to" DOUBLE PRECISION NOT NULL,
    "probability" DOUBLE PRECISION NOT NULL,
    "level" TEXT NOT NULL,
    "warning" BOOLEAN NOT NULL,
    "startsWarning" BOOLEAN NOT NULL,
    "baseRate" DOUBLE PRECISION NOT NULL,
    "recordedAt" DOUBLE PRECISION NOT NULL,
    "late" BOOLEAN NOT NULL,

    CONSTRAINT "IssuedForecast_pkey" PRIMARY KEY ("pinId","sequence")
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

-- AddForeignKey
ALTER TABLE "Artifact" ADD CONSTRAINT "Artifact_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_cohortId_fkey" FOREIGN KEY ("cohortId") REFERENCES "Cohort"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ImportedSource" ADD CONSTRAINT "ImportedSource_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Recording" ADD CONSTRAINT "Recording_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Annotation" ADD CONSTRAINT "Annotation_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ObservedSpan" ADD CONSTRAINT "ObservedSpan_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ObservedSpan" ADD CONSTRAINT "ObservedSpan_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ForecastSet" ADD CONSTRAINT "ForecastSet_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Seizure" ADD CONSTRAINT "Seizure_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Seizure" ADD CONSTRAINT "Seizure_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SeizureChange" ADD CONSTRAINT "SeizureChange_seizureId_fkey" FOREIGN KEY ("seizureId") REFERENCES "Seizure"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Pin" ADD CONSTRAINT "Pin_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "IssuedForecast" ADD CONSTRAINT "IssuedForecast_pinId_fkey" FOREIGN KEY ("pinId") REFERENCES "Pin"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "IssuedForecast" ADD CONSTRAINT "IssuedForecast_patientId_fkey" FOREIGN KEY ("patientId") REFERENCES "Patient"("id") ON DELETE CASCADE ON UPDATE CASCADE;
