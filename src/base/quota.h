/* What this process may use of the machine, within the control groups of a container or a batch
 * job. Each is INFINITY where nothing is known. */
#ifndef ITSOLVE_BASE_QUOTA_H
#define ITSOLVE_BASE_QUOTA_H

double quota_bytes(void);
double quota_cores(void);

#endif
