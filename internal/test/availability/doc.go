// Package availability holds the test that keeps one client of each service
// running for 30 days of simulated time, through outages and changes of password.
package availability
